(** The claims of Spec.v are not vacuous: schedulers exist and must step, and a lower claim
    contradicts an upper one below it. The theorem of Main.v does not rest on this file. *)
From Coq Require Import IndefiniteDescription.
From Surely Require Import Prelude Semantics.Schedulers.

Section Consistency.
Variable R : system.

Theorem scheduler_exists : inhabited (scheduler R).
Proof.
  destruct (functional_choice (fun t (o : option (Q * dist)) =>
    match o with Some (c, d) => step R t c d | None => normal_form R t end)) as [choose Hlegal].
  - intros t. destruct (is_normal R t) eqn:Hnormal; [exists None; now apply is_normal_iff |].
    destruct (progress R t Hnormal) as (i & d & Hstep%move_step). now exists (Some (cost (rule_at R i), d)).
  - exact (inhabits {| pick _ := choose; pick_legal _ := Hlegal |}).
Qed.

Theorem scheduler_must_step sch h t c d : step R t c d -> pick R sch h t <> None.
Proof.
  intros (i & Hredex%move_not_normal & _)%step_move Hstops. pose proof (pick_legal R sch h t) as H.
  rewrite Hstops in H. apply is_normal_iff in H. congruence.
Qed.

Lemma exceeds_lt t p q : cost_exceeds R t p -> cost_at_most R t q -> p < q.
Proof. intros (sch & n & H) Hq. exact (Qlt_le_trans _ _ _ H (Hq sch n)). Qed.

Theorem non_sast_not_finite : holds R NonSAST -> ~ holds R Finite.
Proof. intros (t & Ht & H) [b Hb]. exact (Qlt_irrefl _ (exceeds_lt _ _ _ (H _) (Hb t Ht))). Qed.

Theorem non_poly_not_poly k : holds R NonPoly -> ~ holds R (Poly k).
Proof.
  intros H [c Hc]. destruct (H c k) as (t & Ht & Hex).
  exact (Qlt_irrefl _ (exceeds_lt _ _ _ Hex (Hc t Ht))).
Qed.

Theorem omega_not_poly k : holds R (Omega (S k)) -> ~ holds R (Poly k).
Proof.
  intros (c & n0 & Hc & H) [b Hb]. destruct (archimedes (Q_of_nat b) c Hc) as [m Hm].
  destruct (H (m + n0)%nat) as (t & Ht & Hsize & Hex); [lia |].
  pose proof (exceeds_lt _ _ _ Hex (Hb t Ht)) as Hlt.
  rewrite Nat.pow_succ_r', !Q_of_nat_mul, Qmult_assoc in Hlt.
  apply (Qlt_not_le _ _ Hlt).
  pose proof (Q_of_nat_le _ _ (Nat.pow_le_mono_l _ _ k Hsize)).
  pose proof (Q_of_nat_le _ _ (Nat.le_add_r m n0)).
  pose proof (Q_of_nat_nonneg b). pose proof (Q_of_nat_nonneg (size t ^ k)).
  assert (Q_of_nat b <= c * Q_of_nat (m + n0)) by nra. nra.
Qed.

Theorem poly_finite k : holds R (Poly k) -> holds R Finite.
Proof. intros [c H]. eexists. exact H. Qed.

Theorem finite_ast : wf_system R -> holds R Finite -> holds R AST.
Proof. intros Hwf [b Hb] t sch eps Ht%Hb. eapply finite_cost_ends_surely; eassumption. Qed.
End Consistency.
