(** [coin-removal]: a system that ends whatever its coins show, apart from retries, has a finite
    expected cost. In place of König's lemma: without coins, a run of [k] steps has probability 1,
    so any [k] that has a smaller one bounds the length of all runs. *)
From Surely Require Import Prelude Semantics.Bounds Semantics.Lasting Semantics.Deadlines.

(** The branches that are no retries. *)
Definition results (r : rule) : list term :=
  filter (fun t => negb (term_eqb t (lhs r))) (map snd (branches r)).
Definition certain_rule (l t : term) : rule := {| lhs := l; branches := [(1, t)]; cost := 1 |}.
Definition without_coins (st : state) : state :=
  with_rules st (flat_map (fun r => map (certain_rule (lhs r)) (results r)) (rules st)).

Definition check_coin_removal (st : state) (q : question) : result (state * bound) :=
  require forallb (fun r => negb (is_empty (results r))) (rules st) otherwise "a rule only retries";
  Ok (without_coins st, FiniteBound).

Lemma in_results r t : In t (results r) <-> (exists p, In (p, t) (branches r)) /\ t <> lhs r.
Proof.
  unfold results. rewrite filter_In, in_map_iff, negb_true_iff, <- not_true_iff_false, term_eqb_eq.
  split; intros [Hin Hother]; (split; [| assumption]).
  - destruct Hin as ([p u] & <- & Hin). eauto.
  - destruct Hin as [p Hin]. now exists (p, t).
Qed.

Lemma retry_or_result r p t : In (p, t) (branches r) -> t = lhs r \/ In t (results r).
Proof.
  intros Hin. rewrite in_results, <- term_eqb_eq. destruct (term_eqb t (lhs r)); [auto |].
  right. split; [eauto | easy].
Qed.

Section Soundness.
Variable st : state.
Let new := without_coins st.

Lemma in_without_coins r' : In r' (rules new) <->
  exists r t, In r (rules st) /\ In t (results r) /\ r' = certain_rule (lhs r) t.
Proof using.
  cbn. rewrite in_flat_map. setoid_rewrite in_map_iff.
  split; [intros (r & Hr & t & <- & Ht) | intros (r & t & Hr & Ht & ->)]; eauto.
Qed.

Lemma without_coins_wf : wf_state st -> wf_state new.
Proof using.
  intros [Hwf Hcalls Hdeclared]. split; [| | exact Hdeclared].
  - intros r' (r & t & Hr & [[p Ht] _]%in_results & ->)%in_without_coins.
    destruct (Hwf r Hr) as (Hlhs & Hroot & _ & _ & Hbranches).
    do 4 (split; [easy |]). intros q u [[= <- <-] | []]. split; [easy | apply (Hbranches p t Ht)].
  - intros r' (r & t & Hr & _ & ->)%in_without_coins. exact (Hcalls r Hr).
Qed.

Hypothesis Hresult : forall r, In r (rules st) -> exists t, In t (results r).

Lemma without_coins_redex t : redex new t <-> redex st t.
Proof using Hresult.
  split.
  - intros (r' & s & (r & u & Hr & _ & ->)%in_without_coins & E). now exists r, s.
  - intros (r & s & Hr & E). destruct (Hresult r Hr) as [u Hu].
    exists (certain_rule (lhs r) u), s. rewrite in_without_coins. eauto 6.
Qed.

Definition certain_step (t u : term) : Prop := exists j, move new t j [(1, u)].

Lemma move_without_coins t i d : move st t i d ->
  (exists p u, In (p, u) d /\ certain_step t u) /\
  forall p u, In (p, u) d -> u = t \/ certain_step t u.
Proof using Hresult.
  induction 1 as [i r s t Hr%nth_error_In Ht Hanf | f ls t rs i d _ [(p & u & Hu & Hstep) Hall]].
  - assert (Hstep : forall b, In b (results r) -> certain_step t (subst s b)).
    { intros b Hb. destruct (In_nth_error (rules new) (certain_rule (lhs r) b)) as [j Hj].
      { apply in_without_coins. eauto. }
      exists j. apply (move_root new j _ s t Hj Ht).
      now rewrite (same_normal_forms _ _ without_coins_redex). }
    split.
    + destruct (Hresult r Hr) as [b Hb]. destruct (proj1 (in_results r b) Hb) as [[p Hp] _].
      exists p, (subst s b). rewrite in_map_dist. eauto.
    + intros p u (b & [-> | Hb]%retry_or_result & ->)%in_map_dist; auto.
  - assert (Hbelow : forall v, certain_step t v ->
                               certain_step (Fun f (ls ++ t :: rs)) (Fun f (ls ++ v :: rs))).
    { intros v [j Hm]. exists j. exact (move_below new f ls t rs j _ Hm). }
    split.
    + exists p, (Fun f (ls ++ u :: rs)). rewrite in_map_dist. eauto.
    + intros q w (v & [-> | Hv]%Hall & ->)%in_map_dist; auto.
Qed.

Lemma cost_without_coins t : wf_state st -> ends_in_time new t ->
  exists q, forall n, worst_cost st unit_price n t <= q.
Proof using Hresult.
  intros Hst Hends. pose proof (wf_rules _ (without_coins_wf Hst)) as Hnew.
  assert (Hcounted : forall r, In r (rules new) -> is_free r = false)
    by now intros r' (r & u & _ & _ & ->)%in_without_coins.
  destruct (ends_uniformly new Hnew t Hcounted Hends (1 # 2)) as [k Hk]; [easy |].
  exists (tries st * Q_of_nat k). intros n.
  apply (retries_cost st (wf_rules _ Hst) (fun k t => lasts new k t < 1)).
  - intros u. simpl. lra.
  - intros j u i d Hu [(p & v & Hv & Hstep) Hall]%move_without_coins.
    assert (Hlower : forall w, certain_step u w -> lasts new j w < 1).
    { intros w [i' Hm%(lasts_move new Hnew j)]. unfold expect in Hm. cbn [sum fst snd] in Hm. lra. }
    split; [eauto | intros q w [-> | Hw]%Hall; auto].
  - enough (lasts new k t <= worst_chance new k k t) by (specialize (Hk k); lra).
    now apply lasts_le_chance.
Qed.
End Soundness.

(** A finite cost meets either goal. *)
Lemma finite_cost_goal st q C : wf_state st -> bound_le FiniteBound C = true ->
  cost_goal st FiniteBound -> system_goal st q C.
Proof.
  intros Hst HC Hfinite. destruct C; try discriminate HC.
  destruct q; [assumption |..]; eapply cost_goal_ends; eauto using wf_rules.
Qed.

Theorem coin_removal_sound st q st' b :
  check_coin_removal st q = Ok (st', b) -> sound_step st q st' AlmostSure b.
Proof.
  unfold check_coin_removal. intros H Hst. required H as Hresults. injection H as <- <-.
  split; [now apply without_coins_wf |]. intros C HC Hends. apply finite_cost_goal; try assumption.
  intros t Ht. apply cost_without_coins; [| assumption | exact (Hends t Ht)].
  intros r Hr. apply (proj1 (forallb_forall _ _) Hresults) in Hr.
  destruct (results r) as [|u rest]; [easy | exists u; now left].
Qed.
