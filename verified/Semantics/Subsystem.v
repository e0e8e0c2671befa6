(** A system with some of the rules of another. *)
From Surely Require Import Prelude Semantics.Deadlines.

Definition rules_but (removed : list nat) (rs : list rule) : list rule :=
  map snd (filter (fun e => negb (mem (fst e) removed)) (enumerate rs)).

Lemma in_rules_but removed rs r :
  In r (rules_but removed rs) <-> exists i, nth_error rs i = Some r /\ mem i removed = false.
Proof.
  unfold rules_but. rewrite in_map_iff. split.
  - intros ([i r'] & <- & [Hr%in_enumerate Hi%negb_true_iff]%filter_In). eauto.
  - intros (i & Hr & Hi). exists (i, r). now rewrite filter_In, in_enumerate, negb_true_iff.
Qed.

Lemma rules_but_incl removed rs : incl (rules_but removed rs) rs.
Proof. intros r (i & Hr & _)%in_rules_but. exact (nth_error_In _ _ Hr). Qed.

Lemma fewer_rules_wf (st : state) rs :
  incl rs (rules st) -> wf_state st -> wf_state (with_rules st rs).
Proof.
  intros Hrs [Hwf Hcalls Hdeclared].
  split; [intros r Hr; exact (Hwf r (Hrs r Hr)) | intros r Hr; exact (Hcalls r (Hrs r Hr)) | easy].
Qed.

Lemma fewer_rules_anf R R' t : incl (rules R') (rules R) -> is_anf R t = true -> is_anf R' t = true.
Proof.
  intros Hrs. rewrite !is_anf_iff. apply Forall_impl. intros a Ha u Hu (r & s & Hr & E).
  apply (Ha u Hu). exists r, s. auto.
Qed.

(** No run leaves [domain], and there [R'] has every step of [R]. *)
Section Simulation.
Variables (R R' : system) (domain : term -> Prop).
Hypothesis Hwf : wf_system R'.
Hypothesis Hmoves : forall t i d, domain t -> move R t i d ->
  (forall p u, In (p, u) d -> domain u) /\ exists j, move R' t j d /\ rule_at R' j = rule_at R i.

Lemma simulated_cost price n :
  forall t, domain t -> worst_cost R price n t <= worst_cost R' price n t.
Proof using Hwf Hmoves.
  induction n as [|n IH]; intros t Ht; [apply Qle_refl |].
  apply best_move_le; [apply worst_cost_nonneg |]. intros i d Hm.
  destruct (Hmoves t i d Ht Hm) as (Hdomain & j & Hm' & E).
  eapply Qle_trans; [| exact (worst_cost_move R' Hwf price n t j d Hm')]. rewrite E.
  apply Qplus_le_r, expect_le; eauto using move_dist.
Qed.

Lemma simulated_in_time n : forall D t, domain t -> in_time R D n t <= in_time R' D n t.
Proof using Hwf Hmoves.
  induction n as [|n IH]; intros D t Ht; [apply Qle_refl |].
  apply in_time_cases; [apply in_time_nonneg |]. intros i d Hopen Hm.
  destruct (Hmoves t i d Ht Hm) as (Hdomain & j & Hm' & E).
  eapply Qle_trans; [| exact (in_time_move R' Hwf D n t j d Hopen Hm')]. rewrite E.
  apply expect_le; eauto using move_dist.
Qed.
End Simulation.
