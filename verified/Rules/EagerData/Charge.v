(** [eager-data]: the cost of a control call, from the work that its arguments hold.

    The page weighs each guest by the copies that will be made of it. Here [charge] is an affine
    function of the work in the arguments, be it in guests or in data. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Semantics.Duration.
From Surely Require Import Rewriting.Slots.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program Rules.EagerData.Values.
From Surely Require Import Rules.EagerData.Redexes Rules.EagerData.Sparing Rules.EagerData.Work.
From Surely Require Import Rules.EagerData.Effort.

(** * Monotone functions that satisfy Jensen's inequality *)

Definition concave (F : (nat -> Q) -> Q) : Prop := forall d (L : term -> nat -> Q) L', is_dist d ->
  (forall j, expect d (fun u => L u j) <= L' j) -> expect d (fun u => F (L u)) <= F L'.

Lemma concave_mono F L L' : concave F -> (forall j, L j <= L' j) -> F L <= F L'.
Proof.
  intros HF Hle. assert (Hd : is_dist [(1, Var 0)])
    by (split; [now intros p t [[= <- _] | []] | easy]).
  rewrite <- (expect_const _ (F L) Hd). apply (HF _ (fun _ => L)); [assumption |].
  intros j. now rewrite expect_const.
Qed.

Lemma concave_const q : concave (fun _ => q).
Proof. intros d L L' Hd _. now apply expect_at_most; [| intros; apply Qle_refl]. Qed.

Lemma concave_at j : concave (fun L => L j).
Proof. now intros d L L' _. Qed.

Lemma concave_plus F G : concave F -> concave G -> concave (fun L => F L + G L).
Proof. intros HF HG d L L' Hd Hle. rewrite expect_plus. apply Qplus_le_compat; auto. Qed.

Lemma concave_sum {A} (F : (nat -> Q) -> A -> Q) l :
  (forall a, concave (fun L => F L a)) -> concave (fun L => sum (F L) l).
Proof. intros HF. induction l; [exact (concave_const 0) | now apply concave_plus]. Qed.

Lemma concave_expect (F : (nat -> Q) -> term -> Q) e : is_dist e ->
  (forall b, concave (fun L => F L b)) -> concave (fun L => expect e (F L)).
Proof.
  intros He HF d L L' Hd Hle. rewrite (expect_swap d e (fun u => F (L u))).
  apply expect_le; [assumption |]. intros p b _. now apply (HF b).
Qed.

Lemma concave_compose F (G : (nat -> Q) -> nat -> Q) :
  concave F -> (forall j, concave (fun L => G L j)) -> concave (fun L => F (G L)).
Proof.
  intros HF HG d L L' Hd Hle. apply (HF d (fun u => G (L u))); [| intros j; apply (HG j)]; easy.
Qed.

(** * Arguments by position *)

Definition at_position (F : term -> Q) (ts : list term) (j : nat) : Q :=
  match nth_error ts j with Some t => F t | None => 0 end.

(** The first of the patterns that has the variable. *)
Fixpoint position (x : nat) (ps : list term) : nat :=
  match ps with [] => O | p :: rest => if mem x (variables p) then O else S (position x rest) end.

Lemma position_found x ps : In x (flat_map variables ps) ->
  exists p, nth_error ps (position x ps) = Some p /\ In x (variables p).
Proof.
  induction ps as [|p ps IH]; [easy |]. cbn [flat_map position].
  destruct (mem x (variables p)) eqn:E; [apply mem_in in E; now exists p |].
  intros [Hx%mem_in | Hx]%in_app_or; [congruence | auto].
Qed.

Lemma at_position_nonneg F ts j : (forall t, 0 <= F t) -> 0 <= at_position F ts j.
Proof. unfold at_position. now destruct (nth_error ts j). Qed.

Lemma at_position_step F G ls t rs d : is_dist d -> (forall u, F u <= G u) -> expect d F <= G t ->
  forall j, expect d (fun u => at_position F (ls ++ u :: rs) j) <= at_position G (ls ++ t :: rs) j.
Proof.
  intros Hd Hle Hstep. unfold at_position.
  induction ls as [|l ls IH]; intros [|j]; cbn [app nth_error].
  - exact Hstep.
  - rewrite expect_const by assumption. now destruct (nth_error rs j).
  - now rewrite expect_const.
  - apply IH.
Qed.

Section Charge.
Variables (st : state) (control : nat -> bool).
Notation prepared := (prepared st control).
Notation work := (work st control).
Notation load := (load st control).
Notation cost_within := (worst_cost st unit_price).

Definition branch_charge (of_call : term -> (nat -> Q) -> Q) s (loads : nat -> Q) (b : term) : Q :=
  load s loads b +
  sum (fun v => of_call (prepared (subst s v)) (at_position (load s loads) (arguments v)))
      (control_calls st control b).

(** The cost from the root step on, for [n] generations of calls, if argument [j] holds [L j]. *)
Fixpoint charge (n : nat) (u : term) (L : nat -> Q) : Q :=
  match n, firing (rules st) u with
  | S n', Some (r, s) => 1 + expect (branches r)
      (branch_charge (charge n') s (fun x => L (position x (arguments (lhs r)))))
  | _, _ => 0
  end.

Lemma load_nonneg s loads e : (forall x, 0 <= loads x) -> 0 <= load s loads e.
Proof using.
  intros Hpos. apply (Qplus_le_compat 0 _ 0); [| now apply sum_nonneg].
  apply Qmult_le_0_compat; [apply tries_nonneg | apply new_steps_nonneg].
Qed.

Hypothesis H : setting st control.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.

Lemma charge_nonneg n : forall u L, (forall j, 0 <= L j) -> 0 <= charge n u L.
Proof using H.
  induction n as [|n IH]; intros u L HL; [easy |]. cbn [charge].
  pose proof (firing_spec (rules st) u) as Hu. destruct (firing _ u) as [[r s] |]; [| easy].
  apply (Qplus_le_compat 0 _ 0); [easy |]. apply expect_at_least; [now apply (branches_dist st) |].
  intros p b _. apply (Qplus_le_compat 0 _ 0);
    auto 6 using load_nonneg, sum_nonneg, at_position_nonneg.
Qed.

Lemma charge_concave n : forall u, concave (charge n u).
Proof using H.
  induction n as [|n IH]; intros u; [exact (concave_const 0) |]. cbn [charge].
  pose proof (firing_spec (rules st) u) as Hu.
  destruct (firing _ u) as [[r s] |]; [| exact (concave_const 0)].
  assert (Hload : forall e, concave
    (fun L => load s (fun x => L (position x (arguments (lhs r)))) e)).
  { intros e. apply concave_plus; [apply concave_const |]. apply concave_sum. intros x.
    apply concave_at. }
  apply concave_plus; [apply concave_const |].
  apply concave_expect; [now apply (branches_dist st) |].
  intros b. apply concave_plus; [apply Hload |]. apply concave_sum. intros v.
  apply concave_compose; [apply IH |]. intros j. unfold at_position.
  destruct (nth_error _ j); [apply Hload | apply concave_const].
Qed.

Hypothesis Hsparing : sparing st control.

Definition charged (m n : nat) (t : term) : Prop :=
  cost_within m t <= sum (work m) (arguments t) +
                     charge n (prepared t) (at_position (work m) (arguments t)).

Lemma work_le_load m s s' loads e : datum st control e -> evaluates st control s s' e ->
  (forall x, In x (variables e) -> work m (s x) <= loads x) -> work m (subst s e) <= load s' loads e.
Proof using H.
  intros He Hs Hle. rewrite (work_instance st control H m s s') by assumption.
  now apply Qplus_le_r, sum_le.
Qed.

Lemma charge_of_branch m n s s' loads b :
  (forall t, hosts st control t -> is_control control t = true -> charged m n t) ->
  layered st control b -> evaluates st control s s' b ->
  (forall x, In x (variables b) -> work m (s x) <= loads x) ->
  cost_within m (subst s b) <= branch_charge (charge n) s' loads b.
Proof using H Hsparing.
  intros Hcalls.
  assert (Hof_data : forall e, datum st control e -> evaluates st control s s' e ->
    (forall x, In x (variables e) -> work m (s x) <= loads x) ->
    cost_within m (subst s e) <= load s' loads e + 0).
  { intros e He Hs Hle. rewrite Qplus_0_r. eapply Qle_trans; [| now apply work_le_load, Hle].
    apply work_bounds_cost, hosted_instance; try assumption. apply Hs. }
  induction b as [x | f es IH] using term_induction; intros Hb Hs Hle.
  { apply Hof_data; try assumption. now split; [apply wf_leaf |]. }
  pose proof (fun e He => evaluates_part _ _ s s' e _ (argument_subterm f es e He) Hs) as Hparts.
  unfold branch_charge in *. cbn [control_calls]. destruct (is_callable st f) eqn:Hf.
  2: { eapply Qle_trans; [apply (cost_of_arguments st Hwf) |].
       - intros ts Hcall%(redex_is_call st _ Hst). exact (eq_true_false_abs _ Hcall Hf).
       - rewrite load_node. cbn [subst]. rewrite own_steps_constructor by assumption.
         rewrite Qmult_0_r, Qplus_0_r, sum_map, sum_flat_map, <- sum_plus. apply sum_le.
         intros e He. apply IH; eauto using layered_argument, variable_of_argument. }
  pose proof (fun e => layered_call st control f es e Hb Hf) as Hdata.
  destruct (control f) eqn:Hroot.
  2: { apply Hof_data; try assumption.
       split; [apply Hb | apply data_node; split; [assumption | apply Hdata]]. }
  assert (Hloads : forall e, In e es -> work m (subst s e) <= load s' loads e).
  { intros e He. apply work_le_load; eauto using variable_of_argument. }
  eapply Qle_trans; [apply Hcalls; [apply hosts_instance; [apply Hb | easy | apply Hs] | easy] |].
  rewrite load_node. cbn [sum]. rewrite (prepared_evaluated st control H s s') by assumption.
  cbn [subst arguments]. rewrite own_steps_control, Qmult_0_r, !Qplus_0_r, sum_map by assumption.
  apply Qplus_le_compat; [now apply sum_le |]. apply concave_mono; [apply charge_concave |].
  intros j. unfold at_position. rewrite nth_error_map.
  destruct (nth_error es j) as [e |] eqn:He; [exact (Hloads e (nth_error_In _ _ He)) | easy].
Qed.

Lemma work_of_variable m r s x : In r (rules st) -> hosts st control (subst s (lhs r)) ->
  In x (variables (lhs r)) ->
  work m (s x) <=
  at_position (work (S m)) (arguments (subst s (lhs r))) (position x (arguments (lhs r))).
Proof using H.
  intros Hr Hhosts Hx. destruct (prepared_redex st control H r s Hr Hhosts) as (Hdata & Hs & _).
  destruct (lhs_shape st control H r Hr) as (f & ps & E). rewrite E in *.
  apply position_found in Hx as (p & Hp & Hx). unfold at_position. cbn [subst arguments] in *.
  rewrite (map_nth_error _ _ _ Hp). apply nth_error_In in Hp.
  eapply Qle_trans; [| now apply work_mono].
  rewrite (work_instance st control H m s (valued st control s) p);
    [| auto | split; eauto using variable_of_argument].
  rewrite <- (Qplus_0_l (work m (s x))). apply Qplus_le_compat.
  - apply Qmult_le_0_compat; [apply tries_nonneg | apply new_steps_nonneg].
  - apply (le_sum (fun x => work m (s x))); auto using work_nonneg.
Qed.

Lemma charge_of_redex m n r s :
  (forall t, hosts st control t -> is_control control t = true -> charged m n t) ->
  In r (rules st) -> let t := subst s (lhs r) in hosts st control t ->
  1 + expect (branches r) (fun b => cost_within m (subst s b)) <=
  charge (S n) (prepared t) (at_position (work (S m)) (arguments t)).
Proof using H Hsparing.
  intros Hcalls Hr t Ht. destruct (prepared_redex st control H r s Hr Ht) as (_ & Hs & _ & E).
  cbn [charge]. pose proof (firing_spec (rules st) (prepared t)) as Hfiring.
  destruct (firing _ _) as [[r' s'] |]; [| now destruct (Hfiring r _ Hr E)].
  destruct Hfiring as [Hr' E']. fold t in E. rewrite E in E'.
  destruct (one_rule _ _ Hsparing r r' _ _ Hr Hr' E').
  apply Qplus_le_r, expect_le; [now apply (branches_dist st) |]. intros p b Hb.
  apply charge_of_branch; [assumption | eauto using branch_layered | |];
    intros x Hx%(branch_variables st Hwf r p b Hr Hb).
  - split; [auto | symmetry; exact (proj1 (subst_agree _ _ _) E' x Hx)].
  - now apply work_of_variable.
Qed.

Theorem charge_bounds_cost m : forall n t, (m <= n)%nat -> hosts st control t ->
  is_control control t = true -> charged m n t.
Proof using H Hsparing.
  assert (Hwork : forall m ts, 0 <= sum (work m) ts) by auto using sum_nonneg, work_nonneg.
  assert (Hpos : forall m n u ts, 0 <= sum (work m) ts + charge n u (at_position (work m) ts)).
  { intros. apply (Qplus_le_compat 0 _ 0);
      auto using charge_nonneg, at_position_nonneg, work_nonneg. }
  induction m as [|m IH]; intros n t Hle Ht Hroot; [apply Hpos |].
  apply best_move_le; [apply Hpos |]. intros i d Hm. cbn [fst snd]. fold (worst_cost st).
  destruct Hm as [i r s t Hr%nth_error_In -> _ | f ls t rs i d Hm]; rewrite expect_map.
  - destruct n as [|n]; [lia |].
    pose proof (charge_of_redex m n r s (fun t => IH n t (le_S_n _ _ Hle)) Hr Ht) as Hcharge.
    specialize (Hwork (S m) (arguments (subst s (lhs r)))).
    unfold unit_price at 1. destruct (is_free _); lra.
  - pose proof (move_dist st Hwf _ _ _ Hm) as Hd. pose proof (work_mono st control H m) as Hmono.
    pose proof (work_move st control H Hsparing m _ _ _ Hm (proj2 Ht t (in_elt _ _ _))) as Hstep.
    set (call := prepared _). cbn [arguments].
    apply Qle_trans with (unit_price (rule_at st i) + expect d (fun u =>
      sum (work m) (ls ++ u :: rs) + charge n call (at_position (work m) (ls ++ u :: rs)))).
    + apply Qplus_le_r, expect_le; [assumption |]. intros p u Hu. unfold call.
      destruct (hosts_rewrites st control H f ls t rs u) as [Hnext <-];
        [now exists i, d, p | easy |].
      apply IH; [lia | assumption..].
    + rewrite expect_plus, Qplus_assoc. apply Qplus_le_compat; [now apply sum_after_step |].
      apply (charge_concave n call d (fun u => at_position (work m) (ls ++ u :: rs)));
        [assumption |].
      apply at_position_step; try assumption. unfold unit_price in Hstep. destruct (is_free _); lra.
Qed.
End Charge.
