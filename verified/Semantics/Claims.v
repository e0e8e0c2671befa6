(** From the goals of a proof to the claims of Spec.v, and from one lower claim to a weaker one. *)
From Coq Require Import Classical.
From Surely Require Import Prelude Semantics.Schedulers Semantics.Renaming.
From Surely Require Import Semantics.DeadlineSchedulers.

Lemma worst_cost_exceeds R n t q : wf_system R -> q < worst_cost R cost n t -> cost_exceeds R t q.
Proof. intros Hwf. now apply worst_cost_exceeds_at. Qed.

Lemma start_term_start st t : is_initial st -> start_term st t -> start st t.
Proof.
  intros [_ Hdefined] [Hwf Hbasic]. split; [assumption |].
  unfold is_start, starts_anywhere, is_entry. destruct (starts st) as [| es]; [reflexivity |].
  destruct (Hbasic es eq_refl) as (f & ts & -> & Hf & Hts & Hentry). simpl.
  rewrite Forall_forall in Hts. apply andb_true_iff. split.
  - apply andb_true_iff. split; [now apply mem_in, Hdefined |].
    apply negb_true_iff, not_true_iff_false.
    intros (t & Ht & ([x | g us] & Hu & Hcall)%existsb_exists)%existsb_exists; [easy |].
    now apply (Hts t Ht g us Hu), Hdefined, mem_in.
  - destruct Hentry as [-> | Hin%mem_in]; [reflexivity | rewrite Hin; apply orb_true_r].
Qed.

(** * Upper claims *)

Definition bound_claim (C : bound) : claim :=
  match C with
  | PolyBound k => Poly k | ExpBound => Exp | DoubleExpBound => DoubleExp | FiniteBound => Finite
  end.

Definition upper_claim (u : upper_side) : claim :=
  match u with Bound C => bound_claim C | Sast => Finite | Ast => AST end.

Lemma cost_within_unit_cost R : wf_system R ->
  exists K, forall n t, worst_cost R cost n t <= Q_of_nat K * worst_cost R unit_price n t.
Proof.
  intros Hwf. destruct (archimedes (maximum cost (rules R)) 1 eq_refl) as [K HK]. exists K.
  pose proof (Q_of_nat_nonneg K) as Hpos. induction n as [|n IH]; intros t; [simpl; lra |].
  pose proof (worst_cost_nonneg R unit_price (S n) t). apply best_move_le; [nra |].
  intros i d Hm. cbn [fst snd]. pose proof (worst_cost_move R Hwf unit_price n t i d Hm) as Hstep.
  pose proof (expect_le d _ _ (move_dist R Hwf t i d Hm) (fun _ u _ => IH u)) as Hrest.
  rewrite expect_scale in Hrest.
  assert (cost (rule_at R i) <= Q_of_nat K * unit_price (rule_at R i)).
  { pose proof (le_maximum cost _ _ (nth_error_In _ _ (move_rule R t i d Hm))).
    unfold unit_price, is_free. destruct (Qeq_bool _ 0) eqn:E; [apply Qeq_bool_iff in E |]; lra. }
  apply (Qmult_le_compat_r _ _ (Q_of_nat K)) in Hstep; [| assumption].
  eapply Qle_trans; [apply Qplus_le_compat; eassumption | lra].
Qed.

Theorem cost_goal_holds st C : is_initial st -> cost_goal st C -> holds st (bound_claim C).
Proof.
  intros Hinitial Hgoal. pose proof (wf_rules st (proj1 Hinitial)) as Hwf.
  destruct (cost_within_unit_cost st Hwf) as [K HK].
  assert (Hscale : forall b, (forall n t, start st t ->
      worst_cost st unit_price n t <= Q_of_nat (b (size t))) -> within st (fun n => K * b n)%nat).
  { intros b Hb t Ht%start_term_start; [| assumption]. apply worst_cost_at_most; [assumption |].
    intros n. rewrite Q_of_nat_mul. specialize (HK n t). specialize (Hb n t Ht).
    pose proof (Q_of_nat_nonneg K). nra. }
  assert (Hrate : forall k c, (forall n t, start st t ->
      worst_cost st unit_price n t <= Q_of_nat (c * rate C k (size t))) ->
      within st (fun n => K * c * rate C k n)%nat).
  { intros k c H t Ht. rewrite <- Nat.mul_assoc. now apply (Hscale (fun n => c * rate C k n)%nat). }
  destruct C as [degree | | |]; cbn [bound_claim holds].
  - destruct Hgoal as (c & k & H%Hrate). eexists. exact H.
  - destruct Hgoal as (c & k & H%Hrate). do 2 eexists. exact H.
  - destruct Hgoal as (c & k & H%Hrate). do 2 eexists. exact H.
  - destruct (size_bounds_finite_costs st unit_price Hwf) as [b Hb]. eexists. apply (Hscale b).
    intros n t Ht. apply Hb; [apply Ht | now apply Hgoal].
Qed.

Theorem ast_goal_holds st : is_initial st -> ast_goal st -> holds st AST.
Proof.
  intros Hinitial Hgoal t sch eps Ht%start_term_start Heps; [| assumption].
  apply ends_under_scheduler; [apply Hinitial | now apply Hgoal | assumption].
Qed.

(** * Lower claims *)

Lemma not_ast_not_sast R : wf_system R -> holds R NonAST -> holds R NonSAST.
Proof.
  intros Hwf Hnot. apply NNPP. intros Hfinite. apply Hnot. intros t sch eps Ht Heps.
  destruct (not_all_ex_not _ (cost_exceeds R t)) as [q Hq]; [intros H; apply Hfinite; now exists t |].
  apply (finite_cost_ends_surely R Hwf t q); [| assumption].
  intros other n. apply Qnot_lt_le. intros H. apply Hq. now exists other, n.
Qed.

Lemma not_sast_not_polynomial R : holds R NonSAST -> holds R NonPoly.
Proof. intros (t & Ht & H) c k. eauto. Qed.

Lemma not_sast_omega R k : holds R NonSAST -> holds R (Omega k).
Proof. intros (t & Ht & H). exists 1, (size t). split; [reflexivity | eauto]. Qed.

Lemma omega_weaker R j k : (j <= k)%nat -> holds R (Omega k) -> holds R (Omega j).
Proof.
  intros Hjk (c & n0 & Hc & H). exists c, (S n0). split; [assumption |]. intros n Hn.
  destruct (H n) as (t & Ht & Hsize & sch & m & Hexceeds); [lia |].
  exists t. split; [assumption |]. split; [assumption |]. exists sch, m.
  assert (Q_of_nat (n ^ j) <= Q_of_nat (n ^ k)) by (apply Q_of_nat_le, Nat.pow_le_mono_r; lia). nra.
Qed.

Definition check_implies (shown claimed : lower_side) : result unit :=
  match shown, claimed with
  | NotAst, _ | NotPolynomial, (NotPolynomial | OmegaOf _) => Ok tt
  | (Infinite | NotSast), (Infinite | NotSast | NotPolynomial | OmegaOf _) => Ok tt
  | OmegaOf k, OmegaOf j => require j <=? k otherwise "the evidence gives a lower degree"; Ok tt
  | _, _ => Rejected "the evidence gives a weaker claim"
  end.

(** [NonPoly] speaks of infinitely many sizes and [Omega] of almost all, so the one does not imply
    the other. Evidence for the first has to show the second as well. *)
Theorem check_implies_sound R shown claimed u : check_implies shown claimed = Ok u -> wf_system R ->
  holds R (lower_claim shown) -> (shown = NotPolynomial -> forall k, holds R (Omega k)) ->
  holds R (lower_claim claimed).
Proof.
  intros H Hwf Hshown Hdegrees. destruct shown as [k | | | |], claimed as [j | | | |]; try discriminate;
    cbn [lower_claim]; auto using not_ast_not_sast, not_sast_not_polynomial, not_sast_omega.
  cbn [check_implies] in H. required H as Hle%Nat.leb_le. now apply (omega_weaker R j k).
Qed.
