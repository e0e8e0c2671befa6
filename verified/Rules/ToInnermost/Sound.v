(** [to-innermost]: in each reachable term every redex can wait for its arguments. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Semantics.Bounds Semantics.Lasting Semantics.Eager.
From Surely Require Import Semantics.Deadlines.
From Surely Require Import Rewriting.Slots Rewriting.Overlaps.
From Surely Require Import Rules.ToInnermost.Commutation Rules.ToInnermost.Payoff.
From Surely Require Export Rules.ToInnermost.Check.

Lemma repeats_none_once xs t x : repeats_none xs t = true -> In x xs -> (occurrences x t <= 1)%nat.
Proof.
  intros H%distinct_nodup Hx%mem_in. eapply Nat.le_trans; [| apply (NoDup_count_occ Nat.eq_dec), H].
  instantiate (1 := x). clear H. unfold occurrences. induction (variables t) as [|y l IH]; [easy |].
  simpl. destruct (Nat.eq_dec y x) as [-> |].
  - rewrite Hx, count_occ_cons_eq by reflexivity. lia.
  - destruct (mem y xs); [now rewrite count_occ_cons_neq | assumption].
Qed.

Lemma forced_exists R t : wf_system R -> is_normal R t = false ->
  (forall i r s j r' s', nth_error (rules R) i = Some r -> nth_error (rules R) j = Some r' ->
     In (subst s (lhs r)) (subterms t) -> subst s (lhs r) = subst s' (lhs r') -> i = j) ->
  exists j e, forced R t j e.
Proof.
  intros Hwf (j & e & Hm)%(progress (innermost R)) Hunique. exists j, e.
  induction Hm as [j r s t Hr -> Hanf | f ls t rs j e _ IH].
  - specialize (Hanf eq_refl). apply forced_root; [assumption | now apply move_root |].
    intros i d (r' & s' & Hr' & E & ->)%move_at_root; [| assumption].
    destruct (Hunique j r s i r' s' Hr Hr' (subterms_self _) E). split; [reflexivity |].
    assert (r' = r) as -> by congruence. symmetry. eauto using branches_agree, nth_error_In.
  - apply forced_below, IH. intros i r s i' r' s' Hr Hr' Hin.
    apply Hunique; eauto using subterms_argument, in_elt.
Qed.

Lemma waiting_variable R r s : wf_system R -> overlay R -> In r (rules R) ->
  is_anf R (subst s (lhs r)) = false ->
  exists x, In x (variables (lhs r)) /\ is_normal R (s x) = false.
Proof.
  intros Hwf Hoverlay Hr Hanf.
  destruct (find (fun x => negb (is_normal R (s x))) (variables (lhs r))) as [x |] eqn:E.
  - apply find_some in E as [Hx H%negb_true_iff]. eauto.
  - rewrite overlay_anf in Hanf; try easy. intros x Hx. apply negb_false_iff, (find_none _ _ E x Hx).
Qed.

Lemma positive_range {A} (F : A -> Q) l : (forall a, In a l -> 0 < F a) ->
  exists least most, 0 < least /\ forall a, In a l -> least <= F a <= most.
Proof.
  induction l as [|a l IH]; intros Hpos; [now exists 1, 1 |].
  destruct IH as (least & most & Hleast & H); [auto using in_cons |].
  exists (Qmin (F a) least), (Qmax (F a) most). split; [apply Q.min_glb_lt; auto using in_eq |].
  intros b Hb. rewrite Q.min_le_iff, Q.max_le_iff. destruct Hb as [<- | Hb%H]; [| tauto].
  split; left; apply Qle_refl.
Qed.

Section Soundness.
Variables (st : state) (active : list slot) (choosing : list nat).
Hypothesis Hst : wf_state st.
Hypothesis Hfull : is_innermost st = false.
Hypothesis Hbasic : negb (starts_anywhere st) || is_empty choosing = true.
Hypothesis Hoverlay : overlay st.
Hypothesis Hrules :
  forall i r, nth_error (rules st) i = Some r -> check_rule st active choosing i r = Ok tt.
Let Hwf := wf_rules st Hst.
Let unevaluated (r : rule) := exposed (is_active st active) (lhs r).

Lemma branch_conditions r p b : In r (rules st) -> In (p, b) (branches r) ->
  repeats_none (unevaluated r) b = true /\
  confined (is_active st active) (is_callable st) (unevaluated r) b = true /\
  outside_calls st (is_choosing choosing) b = true /\
  (bears (is_choosing choosing) [] b = true -> may_choose choosing r = true).
Proof using Hrules.
  intros [i H%Hrules]%In_nth_error Hb. unfold check_rule in H. required H as _. required H as _.
  destruct (check_all_ok _ _ _ H _ Hb) as [u Hu]. unfold check_branch in Hu. cbn [snd] in Hu.
  required Hu as Hspare. required Hu as Hactive. required Hu as Houtside. required Hu as Hchoice.
  repeat split; try assumption. intros E. now rewrite E, orb_false_r in Hchoice.
Qed.

(** A start term may have constructors that are listed as choosing. *)
Definition is_choice (f : nat) : bool := is_choosing choosing f && is_callable st f.

Definition orderly (t : term) : Prop :=
  confined (is_active st active) (is_callable st) [] t = true /\ outside_calls st is_choice t = true.

Lemma start_orderly t : start st t -> orderly t.
Proof using Hbasic.
  clear Hrules. intros Ht. destruct (starts_anywhere st) eqn:Hstarts.
  - split; [apply confined_anywhere; intros; unfold is_active; now rewrite Hstarts |].
    apply confined_at_root. intros u _. apply not_true_iff_false. unfold is_choice.
    intros (f & _ & _ & Hf)%bears_iff. now destruct choosing.
  - apply start_is_basic in Ht; [| assumption].
    split; apply confined_at_root; intros u Hu%(basic_argument st t u Ht);
      rewrite <- bears_call in Hu; [assumption |]. rewrite <- not_true_iff_false in *. contradict Hu.
    revert Hu. apply bears_fewer. now intros f [_ Hf]%andb_true_iff.
Qed.

Lemma move_orderly t i d p u : orderly t -> move st t i d -> In (p, u) d -> orderly u.
Proof using Hst Hrules.
  intros [Hactive Hchoices] Hm Hu.
  assert (Hfewer : forall f, is_choice f = true -> is_choosing choosing f = true)
    by now intros f [Hf _]%andb_true_iff.
  split; eapply (confined_move _ _ st Hwf); try eassumption; intros r q b Hr Hb;
    destruct (branch_conditions r q b Hr Hb) as (_ & Hslots & Houtside & Hchoice);
    pose proof (lhs_is_call st Hst r Hr) as Hcall.
  - split; [assumption |]. intros _. destruct (lhs r); [easy |]. apply orb_true_iff. now left.
  - rewrite call_exposes_nothing by assumption. split; [eapply confined_fewer; eassumption |].
    intros H%(bears_fewer _ _ _ Hfewer)%Hchoice. unfold may_choose in H. destruct (lhs r); [easy |].
    apply orb_true_iff. left. now apply andb_true_iff.
Qed.

Lemma forced_without_choice t : bears is_choice [] t = false -> is_normal st t = false ->
  exists j e, forced st t j e.
Proof using Hst Hrules.
  intros Hnone%not_true_iff_false Ht. apply forced_exists; try assumption.
  intros i r s j r' s' Hr Hr' Hin. apply (has_no_rival_sound st i r j r'); [| assumption].
  pose proof (Hrules i r Hr) as H. unfold check_rule in H. required H as [Hmay | Honly]%orb_true_iff;
    [| assumption].
  destruct Hnone. apply (bears_subterm _ _ _ _ Hin). apply nth_error_In, (lhs_is_call st Hst) in Hr.
  unfold may_choose in Hmay. destruct (lhs r); [easy |]. apply orb_true_iff. left.
  now apply andb_true_iff.
Qed.

Lemma orderly_can_wait t : orderly t -> can_wait st t.
Proof using Hst Hoverlay Hrules.
  intros [Hactive Hchoices] r s Hr Hin Hanf.
  apply (confined_subterm _ _ _ _ _ Hin) in Hactive, Hchoices.
  destruct (waiting_variable st r s Hwf Hoverlay Hr Hanf) as (x & Hx & Hreducible).
  assert (Hunevaluated : In x (unevaluated r)).
  { apply (exposed_complete _ _ s x _ Hactive Hx). rewrite bears_call. apply not_false_iff_true.
    intros H%normal_without_calls; congruence. }
  destruct (forced_without_choice (s x)) as (j & e & Hforced); [| assumption |].
  { apply not_true_iff_false. intros H%(exposed_complete _ _ s x _ Hchoices Hx).
    now rewrite call_exposes_nothing in H by now apply lhs_is_call. }
  exists x, j, e. repeat split; [assumption | |].
  - apply In_nth_error in Hr as [i H%Hrules]. unfold check_rule in H. required H as _.
    required H as Hlinear. apply Nat.le_antisymm; [now apply repeats_none_once with (unevaluated r) |].
    now apply count_occ_In.
  - intros p b Hb. apply repeats_none_once with (unevaluated r); [| assumption].
    apply (branch_conditions r p b Hr Hb).
Qed.

Lemma innermost_lasts_longest k t : start st t -> lasts st k t <= lasts (innermost st) k t.
Proof using All.
  intros Ht%start_orderly. rewrite <- (Qmult_1_l (lasts st k t)).
  eapply Qle_trans; [| apply (payoff_le_lasts st k Hwf 0), Qle_refl].
  apply lasts_le_payoff with orderly; try easy; [exact move_orderly | exact orderly_can_wait].
Qed.

Lemma innermost_costs_most of_rule :
  (forall r, 0 <= cost r -> of_rule r <= of_rule (counted r) /\ 0 < of_rule (counted r)) ->
  forall n t, start st t ->
  exists m, worst_cost st of_rule n t <= worst_cost (eager st (starts st)) of_rule m t.
Proof using All.
  intros Hprices n t Ht%start_orderly. set (price i := of_rule (counted (rule_at st i))).
  set (all := {| lhs := Var 0; branches := []; cost := 0 |} :: rules st).
  assert (Hall : forall i, In (rule_at st i) all).
  { intros i. unfold rule_at. edestruct (@nth_in_or_default rule i) as [H | ->]; [right; exact H | now left]. }
  assert (Hcost : forall r, In r all -> 0 <= cost r) by (intros r [<- | Hr]; [easy | apply (Hwf r Hr)]).
  destruct (positive_range (fun r => of_rule (counted r)) all) as (least & most & Hleast & Hrange).
  { intros r Hr. now apply Hprices, Hcost. }
  assert (Hprice : forall i, least <= price i <= most) by (intros i; apply Hrange, Hall).
  set (top := most * Q_of_nat n). destruct (archimedes top least Hleast) as [m Hm]. exists m.
  enough (0 + worst_cost st of_rule n t <= 0 + worst_cost (eager st (starts st)) of_rule m t) by lra.
  apply Qle_trans with (payoff st price top m 0 t).
  - apply cost_le_payoff with orderly most; try assumption.
    + intros i. specialize (Hprice i). lra.
    + apply Qmult_le_0_compat; [specialize (Hprice O); lra | apply Q_of_nat_nonneg].
    + exact move_orderly.
    + exact orderly_can_wait.
    + intros i. split; [apply Hprices, Hcost, Hall | apply Hprice].
    + unfold top. lra.
  - apply payoff_le_cost with least; try lra; [now apply wf_rules, eager_wf |].
    intros u i d [Hmove ->]%(eager_move st (starts st)). split; [assumption |].
    split; [apply Hprice | apply Qle_refl].
Qed.
End Soundness.

Lemma to_innermost_checked st q active choosing st' b :
  check_to_innermost st q active choosing = Ok (st', b) -> wf_state st ->
  st' = eager st (starts st) /\ is_innermost st = false /\
  negb (starts_anywhere st) || is_empty choosing = true /\ overlay st /\
  forall i r, nth_error (rules st) i = Some r -> check_rule st active choosing i r = Ok tt.
Proof.
  unfold check_to_innermost. intros H Hst. required H as Hfull%negb_true_iff. required H as Hbasic.
  required H as Hoverlay. passed H as u Hrules. injection H as <- _.
  repeat split; auto using is_overlay_sound. intros i r Hr%in_enumerate.
  now destruct (check_all_ok _ _ _ Hrules _ Hr) as [[] H].
Qed.

Theorem to_innermost_sound st q active choosing st' b :
  check_to_innermost st q active choosing = Ok (st', b) -> sound_step st q st' q b.
Proof.
  intros H Hst. apply to_innermost_checked in H as (-> & Hfull & Hbasic & Hoverlay & Hrules); [| easy].
  split; [now apply eager_wf |]. intros C _.
  assert (Hast : ast_goal (eager st (starts st)) -> ast_goal st).
  { intros Hends. apply uniform_ast_goal; [apply Hst |]. intros t Ht eps Heps.
    destruct (eager_ends st _ t Hst (Hends t Ht) eps Heps) as [k Hk].
    exists k. intros n. eapply Qle_trans; [apply chance_le_lasts, Hst |].
    eapply Qle_trans; [eapply innermost_lasts_longest |]; eassumption. }
  destruct q; [| assumption..]. intros Hcost. apply (bounded_reindex _ _ _ _ Hcost).
  apply (innermost_costs_most st active choosing); try assumption. intros r _. unfold unit_price.
  rewrite counted_not_free. now destruct (is_free r).
Qed.

(** For [cost-bound], which reads the costs of the rules. *)
Theorem to_innermost_keeps_cost st q active choosing st' b :
  check_to_innermost st q active choosing = Ok (st', b) -> wf_state st ->
  st' = eager st (starts st) /\
  forall n t, start st t -> exists m, worst_cost st cost n t <= worst_cost st' cost m t.
Proof.
  intros H Hst. apply to_innermost_checked in H as (-> & Hfull & Hbasic & Hoverlay & Hrules); [| easy].
  split; [reflexivity |]. eapply innermost_costs_most; try eassumption.
  intros r Hr. unfold counted, is_free. destruct (Qeq_bool (cost r) 0) eqn:E; cbn [cost].
  - apply Qeq_bool_iff in E. lra.
  - apply Qeq_bool_neq in E. lra.
Qed.
