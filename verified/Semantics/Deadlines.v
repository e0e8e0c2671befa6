(** The chance that a run meets its deadlines, and how it relates to that of many counted steps. *)
From Surely Require Import Prelude Semantics.Lasting.

Lemma counts_at_most_one r : (counts r <= 1)%nat.
Proof. unfold counts. destruct (is_free r); lia. Qed.

Lemma later_rising r D : rising D -> rising (later r D).
Proof. intros HD i j Hle. apply Nat.sub_le_mono_r, HD. lia. Qed.

Section Deadlines.
Variable R : system.

Lemma in_time_nonneg D n t : 0 <= in_time R D n t.
Proof using. destruct n; simpl; [| destruct (_ =? _)]; auto using maximum_nonneg; easy. Qed.

Lemma in_time_cases D n t q : 0 <= q ->
  (forall i d, D O <> O -> move R t i d -> expect d (in_time R (later (rule_at R i) D) n) <= q) ->
  in_time R D (S n) t <= q.
Proof using.
  intros Hq H. cbn [in_time]. destruct (Nat.eqb_spec (D O) O); [| apply best_move_le]; auto.
Qed.

Hypothesis Hwf : wf_system R.

Lemma in_time_move D n t i d : D O <> O -> move R t i d ->
  expect d (in_time R (later (rule_at R i) D) n) <= in_time R D (S n) t.
Proof using Hwf.
  intros HD%Nat.eqb_neq Hm. cbn [in_time]. rewrite HD. exact (le_best_move R Hwf _ t i d Hm).
Qed.

Lemma in_time_le_one n : forall D t, in_time R D n t <= 1.
Proof using Hwf.
  induction n as [|n IH]; intros D t; [easy |]. apply in_time_cases; [easy |].
  intros i d _ Hm. apply expect_at_most; eauto using move_dist.
Qed.

Lemma in_time_relaxed n' : forall n D D' t, (n' <= n)%nat -> (forall i, D i <= D' i)%nat ->
  in_time R D n t <= in_time R D' n' t.
Proof using Hwf.
  induction n' as [|n' IH]; intros n D D' t Hn HD; [apply in_time_le_one |].
  destruct n as [|n]; [lia |]. apply in_time_cases; [apply in_time_nonneg |]. intros i d Hopen Hm.
  eapply Qle_trans; [| apply in_time_move, Hm; specialize (HD O); lia].
  apply expect_le; [eauto using move_dist |]. intros p u _. apply IH; [lia |].
  intros j. apply Nat.sub_le_mono_r, HD.
Qed.

Lemma in_time_le_chance n : forall k D t, (forall i, i < k -> D i < n)%nat ->
  in_time R D n t <= worst_chance R k n t.
Proof using Hwf.
  induction n as [|n IH]; intros [|k] D t HD; try apply in_time_le_one; [specialize (HD O); lia |].
  apply in_time_cases; [apply maximum_nonneg |]. intros i d Hopen Hm.
  eapply Qle_trans; [| exact (le_best_move R Hwf _ t i d Hm)].
  apply expect_le; [eauto using move_dist |]. intros p u _. apply IH. intros j. cbn [fst].
  pose proof (HD O). pose proof (HD j). pose proof (HD (S j)). unfold later, counts.
  destruct (is_free _); simpl; lia.
Qed.

Theorem ends_from_in_time t : ends_from R t -> ends_in_time R t.
Proof using Hwf.
  intros Hends D eps HD [k Hk]%Hends. exists (S (D k)). eapply Qle_trans; [| apply (Hk (S (D k)))].
  apply in_time_le_chance. intros i Hi. apply le_n_S, HD. lia.
Qed.

(** Without free rules, one number of steps serves all schedulers. *)
Theorem ends_uniformly t : (forall r, In r (rules R) -> is_free r = false) ->
  ends_in_time R t -> ends_from R t.
Proof using Hwf.
  intros Hcounted Hends eps [k Hk]%(Hends S); [| intros i j; lia]. exists k. intros n.
  eapply Qle_trans; [now apply chance_le_lasts |]. eapply Qle_trans; [| exact Hk].
  clear Hends Hk. generalize Nat.lt_succ_diag_r. generalize S. revert t.
  induction k as [|k IH]; intros t D HD; [easy |].
  apply best_move_le; [apply in_time_nonneg |]. intros i d Hm.
  eapply Qle_trans; [| apply in_time_move, Hm; specialize (HD O); lia].
  apply expect_le; [eauto using move_dist |]. intros p u _. apply IH. intros j.
  unfold later, counts. rewrite Hcounted by eauto using nth_error_In, move_rule.
  specialize (HD (1 + j)%nat). lia.
Qed.
End Deadlines.

Lemma uniform_ast_goal (st : state) :
  wf_system st -> (forall t, start st t -> ends_from st t) -> ast_goal st.
Proof. intros Hwf H t Ht. apply ends_from_in_time; auto. Qed.
