(** [eager-data] for [AST].

    The page follows a scheduler through whole runs. Here a call whose arguments end goes on for ever
    with at most the probability that its prepared form lasts [k] innermost steps, for each [k]. *)
From Surely Require Import Prelude Semantics.Lasting Semantics.Risk Semantics.Eager.
From Surely Require Import Rules.CoinRemoval Rewriting.Slots.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program Rules.EagerData.Values.
From Surely Require Import Rules.EagerData.Redexes.

Section AlmostSure.
Variables (st : state) (control : nat -> bool).
Hypothesis H : setting st control.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.
Notation prepared := (prepared st control).
Notation valued := (valued st control).
Notation short := (short st control).
Notation eager_lasts := (lasts (innermost st)).

Definition ready (t : term) : Prop :=
  hosts st control t /\ forall a, In a (arguments t) -> ends st a.
Definition ending_on (s : nat -> term) (e : term) : Prop :=
  forall x, In x (variables e) -> hosted st control (s x) /\ ends st (s x).

Lemma ending_on_argument s f es e : In e es -> ending_on s (Fun f es) -> ending_on s e.
Proof using. intros He Hs x Hx. eauto using variable_of_argument. Qed.

Lemma ending_on_wf s e : ending_on s e -> wf_on st s e.
Proof using. intros Hs x Hx. now apply Hs. Qed.

Lemma ready_binds r s p b : In r (rules st) -> In (p, b) (branches r) -> ready (subst s (lhs r)) ->
  ending_on s b.
Proof using H.
  intros Hr Hb [Hhosts Hends] x Hx%(branch_variables st Hwf r p b Hr Hb).
  split; [now apply (prepared_redex st control H r s Hr Hhosts) |].
  destruct (lhs_shape st control H r Hr) as (f & ps & E). rewrite E in *.
  apply in_flat_map in Hx as (a & Ha & Hx).
  now apply (ends_subterm st Hwf _ _ (bound_subterm s x a Hx)), Hends, in_map.
Qed.

(** The arguments end, so only a step at the root can lead to a run that does not. *)
Lemma risk_by_branches k t : ready t ->
  (forall r s p b, In r (rules st) -> In (p, b) (branches r) -> ready (subst s (lhs r)) ->
     prepared (subst s (lhs r)) = prepared t ->
       risk st (subst s b) (eager_lasts k (subst (valued s) b))) ->
  risk st t (eager_lasts (S k) (prepared t)).
Proof using H.
  intros Ht Hbranches. destruct t as [x | f ts].
  { apply risk_weaken with 0; [now apply ends_normal, variable_normal | apply lasts_nonneg]. }
  apply (risk_at_root st Hwf f
    (fun us => ready (Fun f us) /\ prepared (Fun f us) = prepared (Fun f ts)));
    [apply lasts_nonneg | | | easy | apply Ht].
  - intros ls t rs i d p u [[Hhosts Hends] <-] Hm Hu.
    destruct (hosts_rewrites st control H f ls t rs u) as [Hnext E];
      [now exists i, d, p | assumption |].
    split; [split |]; try assumption. cbn [arguments] in *.
    intros v [Hv | [<- | Hv]]%in_app_or; eauto using in_or_app, in_cons, ends_move, in_elt.
  - intros us i r s [Hready E] Hi Eredex. rewrite Eredex in *.
    pose proof (nth_error_In _ _ Hi) as Hr.
    apply (risk_after_map st Hwf) with (fun b => eager_lasts k (subst (valued s) b));
      eauto using branches_dist.
    rewrite <- E, <- (expect_map (subst (valued s))).
    destruct (prepared_redex st control H r s Hr (proj1 Hready)) as (_ & _ & Hanf & ->).
    apply (lasts_move (innermost st) Hwf k _ i). now apply move_root.
Qed.

Lemma ends_by_horizons t :
  wf_term st t -> (forall k, risk st t (eager_lasts k (prepared t))) -> ends st t.
Proof using H.
  intros Ht%(prepared_wf st control H) Hrisk. apply risk_limit.
  intros eps [k Hk]%(innermost_ends _ _ H _ eps Ht). apply (risk_weaken _ _ _ _ (Hrisk k)). lra.
Qed.

Lemma ready_instance s f es : wf_term st (Fun f es) -> ending_on s (Fun f es) ->
  (forall e, In e es -> datum st control e /\ ends st (subst s e)) -> ready (subst s (Fun f es)).
Proof using.
  intros Hterm Hs Hparts. split; [apply hosts_instance; [assumption | apply Hparts | apply Hs] |].
  intros a (e & <- & He)%in_map_iff. now apply Hparts.
Qed.

Lemma short_instance_ends j s e : (forall t, ready t -> short j (prepared t) -> ends st t) ->
  datum st control e -> ending_on s e -> short j (subst (valued s) e) -> ends st (subst s e).
Proof using H.
  intros Hcalls. induction e as [x | f es IH] using term_induction; intros He Hs Hshort.
  { apply Hs. now left. }
  apply Hcalls.
  - apply ready_instance; [apply He | assumption |]. intros e Hin.
    pose proof (argument_subterm f es e Hin) as Hpart.
    split; [| apply IH]; eauto using datum_part, ending_on_argument, short_part, subterms_subst.
  - rewrite <- prepared_valued by auto using ending_on_wf. now apply short_prepared.
Qed.

Lemma short_call_ends j : forall t, ready t -> short j (prepared t) -> ends st t.
Proof using H.
  induction j as [|j IH]; intros t Ht Hshort; [now apply short_zero in Hshort |].
  apply (ends_by_horizons t (proj1 (proj1 Ht))). intros k. revert t Ht Hshort.
  induction k as [|k IHk]; intros t Ht Hshort; [now apply risk_one |].
  apply risk_by_branches; [assumption |]. intros r s p b Hr Hb Hready E. rewrite <- E in Hshort.
  destruct (prepared_redex st control H r s Hr (proj1 Hready)) as (_ & _ & Hanf & Eredex).
  assert (Hroot : is_control control (lhs r) = false).
  { rewrite Eredex in Hshort. eapply data_root, data_pattern, Hshort. }
  destruct (data_branch st control H r p b Hr Hroot Hb) as [-> | [Eresult Hdata]].
  - rewrite <- Eredex. now apply IHk.
  - apply risk_weaken with 0; [| apply lasts_nonneg].
    apply (short_instance_ends j); eauto using ready_binds.
    + split; [apply (branch_layered st control H r p b Hr Hb) | assumption].
    + rewrite Eredex in Hshort. revert Hshort.
      apply (short_computes st control H), computes_root; auto.
      rewrite Eresult. now left.
Qed.

Lemma data_ends s e : datum st control e -> ending_on s e -> ends st (subst s e).
Proof using H.
  intros He Hs. destruct (short_exists st control H (subst (valued s) e)) as [j Hj].
  - auto using datum_valued, ending_on_wf.
  - apply (short_instance_ends j); try assumption. apply short_call_ends.
Qed.

Lemma risk_of_branch k s b : (forall t, ready t -> risk st t (eager_lasts k (prepared t))) ->
  layered st control b -> ending_on s b -> risk st (subst s b) (eager_lasts k (subst (valued s) b)).
Proof using H.
  intros Hcalls. induction b as [x | f es IH] using term_induction; intros Hb Hs.
  { apply risk_weaken with 0; [apply Hs; now left | apply lasts_nonneg]. }
  destruct (is_callable st f) eqn:Hf.
  - pose proof (fun e => layered_call st control f es e Hb Hf) as Hdata.
    eapply risk_weaken; [apply Hcalls, ready_instance; [apply Hb | assumption |] |].
    + intros e He. split; [| apply data_ends]; eauto using ending_on_argument.
    + eapply (lasts_run st control H), run_to_call; auto using ending_on_wf.
  - eapply risk_weaken.
    + apply (risk_of_parts st Hwf f (fun _ => True) 0) with (y :=
        fun e => eager_lasts k (subst (valued s) e));
        try easy.
      * intros ts i r s' _ Hr%nth_error_In E. enough (is_call st (Fun f ts) = true)
          by (unfold is_callable in Hf; simpl in *; congruence).
        apply redex_is_call; [assumption | now exists r, s'].
      * intros e He. split; [split; [apply lasts_nonneg | now apply lasts_le_one] |].
        apply IH; eauto using layered_argument, ending_on_argument.
    + pose proof (lasts_arguments (innermost st) Hwf f k (map (subst (valued s)) es) []) as Hlower.
      rewrite product_map in Hlower. cbn [subst app] in *. lra.
Qed.

Lemma ready_ends t : ready t -> ends st t.
Proof using H.
  intros Ht. apply (ends_by_horizons t (proj1 (proj1 Ht))). intros k. revert t Ht.
  induction k as [|k IH]; intros t Ht; [now apply risk_one |].
  apply risk_by_branches; [assumption |]. intros r s p b Hr Hb Hready _.
  apply risk_of_branch; eauto using branch_layered, ready_binds.
Qed.

Lemma hosted_ends t : hosted st control t -> ends st t.
Proof using H.
  induction t as [x | f ts IH] using term_induction; intros Ht;
    (apply ready_ends; split; [now apply hosted_hosts |]); [easy |].
  eauto using hosted_part, argument_subterm.
Qed.

Theorem hosts_ends t : hosts st control t -> ends st t.
Proof using H.
  intros Ht. apply ready_ends. split; [assumption |]. intros a Ha. now apply hosted_ends, Ht.
Qed.

(** Data has a finite cost: it ends, and its steps toss no coins but for retries. *)
Lemma data_move t i d : move st t i d -> data control t -> exists u, leads_to t u d.
Proof using H.
  induction 1 as [i r s t Hr%nth_error_In -> _ | f ls t rs i d _ IH]; intros Hdata.
  - apply data_pattern, data_root in Hdata. destruct (single_result _ _ H r Hr Hdata) as (b & E & _).
    exists (subst s b). apply leads_to_map. split; [apply in_results; rewrite E; now left |].
    intros p v [-> | [E' _]]%(data_branch st control H); auto. right. congruence.
  - destruct IH as [u Hu]; [eauto using data_part, argument_subterm, in_elt |].
    eexists. exact (leads_to_map (fun u => Fun f (ls ++ u :: rs)) _ _ _ Hu).
Qed.

Theorem datum_cost t : datum st control t -> exists q, forall n, worst_cost st unit_price n t <= q.
Proof using H.
  intros Ht. destruct (hosted_ends t (datum_hosted _ _ _ Ht) (1 # 2)) as [k Hk]; [easy |].
  exists (tries st * Q_of_nat k). intros n.
  apply (retries_cost st Hwf (fun k t => datum st control t /\ lasts st k t < 1));
    [| | split; [easy | lra]].
  - intros u [_ Hu]. simpl in Hu. lra.
  - intros j u i d [Hu Hlasts] Hm. destruct (data_move u i d Hm (proj2 Hu)) as [v Hleads].
    pose proof (lasts_past_retries st Hwf j u i d v Hm Hleads). destruct Hleads as [[p Hv] Hall].
    assert (Hnext : datum st control v /\ lasts st j v < 1).
    { split; [apply (datum_rewrites st control H u); [now exists i, d, p | assumption] | lra]. }
    split; [eauto | intros q w [-> | ->]%Hall; auto].
Qed.
End AlmostSure.
