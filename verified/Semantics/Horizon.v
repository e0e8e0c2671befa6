(** The outcomes that a term reaches within a number of steps. There are finitely many. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts.

Section Horizon.
Variable st : state.

Inductive outcome_by : nat -> term -> term -> Prop :=
| outcome_now n t : is_normal st t = true -> outcome_by n t t
| outcome_later n t i d p u v :
    move st t i d -> In (p, u) d -> outcome_by n u v -> outcome_by (S n) t v.

Lemma outcome_by_mono m t v : outcome_by m t v -> forall n, (m <= n)%nat -> outcome_by n t v.
Proof using.
  induction 1 as [| m t i d p u v Hm Hu _ IH]; intros k Hk; [now constructor |].
  destruct k; [lia |]. eapply outcome_later; eauto with arith.
Qed.

Lemma outcome_by_reaches n t v : outcome_by n t v -> reaches st t v /\ is_normal st v = true.
Proof using.
  induction 1 as [| n t i d p u v Hm Hu _ [IH Hv]];
    eauto using reaches_refl, reaches_trans, reaches_move.
Qed.

Lemma reaches_outcome_by t v : reaches st t v -> is_normal st v = true ->
  exists n, outcome_by n t v.
Proof using.
  induction 1 as [| t u v (i & d & p & Hm & Hu) _ IH]; intros Hv; [exists O; now constructor |].
  destruct (IH Hv) as [n Hn]. eauto using outcome_later.
Qed.

Lemma outcome_of_normal n t v : is_normal st t = true -> outcome_by n t v -> v = t.
Proof using. intros Ht [H _]%outcome_by_reaches. now apply (reaches_normal st). Qed.

Lemma outcomes_of_normal n f ts : is_anf st (Fun f ts) = true -> Forall2 (outcome_by n) ts ts.
Proof using.
  unfold is_anf. simpl. induction ts as [|t ts IH]; [constructor |].
  intros [Ht Hts]%andb_true_iff. auto using outcome_now.
Qed.

Lemma outcomes_mono m n ts vs :
  (m <= n)%nat -> Forall2 (outcome_by m) ts vs -> Forall2 (outcome_by n) ts vs.
Proof using. induction 2; eauto using outcome_by_mono. Qed.

Lemma outcomes_result n f ts vs : Forall2 (outcome_by n) ts vs ->
  result_of st (Fun f ts) (Fun f vs).
Proof using.
  intros H. exists f, ts, vs. repeat split. induction H; eauto using outcome_by_reaches.
Qed.

Lemma result_outcomes f ts u :
  result_of st (Fun f ts) u -> exists n vs, u = Fun f vs /\ Forall2 (outcome_by n) ts vs.
Proof using.
  intros (g & us & vs & [= <- <-] & -> & H).
  enough (exists n, Forall2 (outcome_by n) ts vs) as [n Hn] by eauto.
  induction H as [| t v ts vs [Hv Hnormal] _ [n IH]]; [now exists O |].
  destruct (reaches_outcome_by t v Hv Hnormal) as [m Hm]. exists (m + n)%nat.
  constructor; [apply (outcome_by_mono m) | apply (outcomes_mono n)]; assumption || lia.
Qed.

Lemma result_length f ts u :
  result_of st (Fun f ts) u -> exists vs, u = Fun f vs /\ length ts = length vs.
Proof using.
  intros (g & us & vs & [= <- <-] & -> & H). exists vs. split; [reflexivity |].
  induction H; simpl; congruence.
Qed.

(** An innermost run first evaluates the arguments. *)
Lemma outcome_by_result n f : is_innermost st = true -> forall ts v, outcome_by n (Fun f ts) v ->
  exists vs, Forall2 (outcome_by n) ts vs /\ outcome_by n (Fun f vs) v.
Proof using.
  intros Hinnermost. induction n as [|n IH]; intros ts v H;
    (destruct (is_anf st (Fun f ts)) eqn:Hanf; [eauto using outcomes_of_normal |]);
    inversion H as [? ? Hnormal%normal_anf | ? ? i d p u ? Hm Hu Hv]; subst; try congruence.
  apply move_in_argument in Hm as (g & ls & a & rs & d' & [= <- ->] & Hm & ->); try assumption.
  apply in_map_dist in Hu as (a' & Ha' & ->). apply IH in Hv as (vs & Hvs & Hv).
  exists vs. split; [| eauto using outcome_by_mono].
  apply Forall2_app_inv_l in Hvs as (before & after & Hls & Hrest & ->). inversion_clear Hrest.
  apply Forall2_app; [| constructor]; eauto using (outcomes_mono n), outcome_later.
Qed.

Fixpoint outcomes_by (n : nat) (t : term) : list term :=
  if is_normal st t then [t] else
  match n with
  | O => []
  | S n' => flat_map (fun m => flat_map (fun b => outcomes_by n' (snd b)) (snd m)) (moves st t)
  end.

Hypothesis Hwf : wf_system st.

Lemma in_outcomes_by n t v : In v (outcomes_by n t) <-> outcome_by n t v.
Proof using Hwf.
  split.
  - revert t. induction n as [|n IH]; intros t; cbn [outcomes_by];
      (destruct (is_normal st t) eqn:Ht; [intros [<- | []]; now constructor |]); [easy |].
    intros ([i d] & Hm%moves_move & ([p u] & Hu & Hv)%in_flat_map)%in_flat_map.
    eauto using outcome_later.
  - induction 1 as [n t Ht | n t i d p u v Hm Hu _ IH]; [destruct n; simpl; rewrite Ht; now left |].
    cbn [outcomes_by]. rewrite (move_not_normal _ _ _ _ Hm). apply in_flat_map. exists (i, d).
    split; [now apply in_moves | apply in_flat_map; now exists (p, u)].
Qed.

Lemma of_outcome_at_most phi q n : 0 <= q -> forall t,
  (forall v, outcome_by n t v -> phi v <= q) -> of_outcome st phi n t <= q.
Proof using Hwf.
  intros Hq. induction n as [|n IH]; intros t H; apply value_at_cases; auto using outcome_now;
    [easy |].
  intros n' i d [= <-] _ Hm. apply expect_at_most; [eauto using move_dist |].
  intros p u Hu. apply IH. eauto using outcome_later.
Qed.
End Horizon.
