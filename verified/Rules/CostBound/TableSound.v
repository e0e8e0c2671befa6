(** A table that passes its check bounds the outcomes and the cost of each term that it covers. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts.
From Surely Require Import Semantics.Counts Semantics.CountFacts.
From Surely Require Import Rules.CostBound.TermMap Rules.CostBound.Table Rules.CostBound.Candidates.

Definition or_else {A} (default : A) (r : result A) : A :=
  match r with Ok a => a | _ => default end.

Lemma for_each_ok {A} (default : A) check d parts : for_each check d = Ok parts ->
  parts = map (fun b => (fst b, or_else default (check (snd b)))) d /\
  forall p t, In (p, t) d -> check t = Ok (or_else default (check t)).
Proof.
  intros H%map_all_ok. induction H as [| b part d parts Hb _ [-> IH]]; [easy |].
  passed Hb as a Ha. injection Hb as <-. simpl. rewrite Ha. split; [reflexivity |].
  intros p t [-> | Ht]; [simpl in Ha; now rewrite Ha | eauto].
Qed.

Lemma add_up_eq l : add_up l == sum (fun q => q) l.
Proof.
  induction l as [|q l IH]; simpl; [reflexivity |]. unfold add_weights. now rewrite reduce_eq, IH.
Qed.

Lemma weighted_sum_eq (d : dist) F :
  weighted_sum (map (fun b => (fst b, F (snd b))) d) == expect d F.
Proof. unfold weighted_sum. now rewrite add_up_eq, !sum_map. Qed.

Lemma has_no_negative_ok d : has_no_negative d = true -> nonneg_weights d.
Proof.
  intros H. apply Forall_forall. intros b Hb.
  now apply Qle_bool_iff, (proj1 (forallb_forall _ _) H).
Qed.

Definition nonneg_row (found : row) : Prop :=
  0 <= listed_cost found /\ forall d, listed_outcomes found = Some d -> nonneg_weights d.

Definition valid_table (st : state) (table : term_map row) : Prop :=
  forall u found, find_term u table = Some found ->
    nonneg_row found /\ forall r, In r (rules st) -> check_step st table u found r = Ok tt.

Lemma read_row_nonneg st given e : read_row st given = Ok e -> nonneg_row (fst e).
Proof.
  unfold read_row. intros H. required H as Hcost%Qle_bool_iff. passed H as ends Hends.
  passed H as u _. injection H as <-. split; [assumption |]. simpl. intros d ->.
  destruct (GivenCostBound.outcomes given); [| easy]. passed Hends as d' H. injection Hends as ->.
  passed H as all _. required H as Hd. injection H as <-. now apply has_no_negative_ok.
Qed.

Lemma check_table_valid st given table : check_table st given = Ok table -> valid_table st table.
Proof.
  unfold check_table. intros H. passed H as rows Hrows%map_all_ok. passed H as done Hsteps.
  injection H as <-. intros u found Hfound%find_term_entry. split.
  - refine (proj1 (Forall_forall _ _) (map_of_all nonneg_row _ rows _ _) _ Hfound); [auto |].
    clear - Hrows. induction Hrows; eauto using read_row_nonneg.
  - intros r Hr. destruct (check_all_ok _ _ _ Hsteps _ Hfound) as [? Hrules].
    now destruct (check_all_ok _ _ _ Hrules r Hr) as [[] H].
Qed.

Section Sound.
Variables (st : state) (table : term_map row).
Hypothesis Hst : wf_state st.
Hypothesis Hinnermost : is_innermost st = true.
Hypothesis Htable : valid_table st table.
Let Hwf : wf_system st := wf_rules st Hst.

Definition normal_on (s : nat -> term) (t : term) : Prop :=
  forall x, In x (variables t) -> is_normal st (s x) = true.

Lemma normal_on_argument s f ts t : normal_on s (Fun f ts) -> In t ts -> normal_on s t.
Proof using. intros H Ht x Hx. apply H, in_flat_map. eauto. Qed.

Lemma normal_on_branch s r p t : In r (rules st) -> is_anf st (subst s (lhs r)) = true ->
  In (p, t) (branches r) -> normal_on s t.
Proof using Hst.
  intros Hr Hanf Ht x Hx.
  eapply anf_binds_normal; [apply (lhs_not_variable st) | | eapply branch_variables]; eauto.
Qed.

(** * Outcomes *)

Definition calls_bounded (n : nat) : Prop := forall w d,
  is_anf st w = true -> outcomes_of_call st table w = Ok d -> bounds_outcomes st n w d.

Lemma outcomes_of_call_nonneg w : nonneg_weights (or_else [] (outcomes_of_call st table w)).
Proof using Htable.
  unfold outcomes_of_call. destruct (is_redex st w); [| now repeat constructor].
  destruct (find_term w table) as [found |] eqn:E; [simpl | constructor].
  apply Htable in E as [[_ H] _]. destruct (listed_outcomes found); [now apply H | constructor].
Qed.

Lemma arguments_bounded n s ts ds :
  (forall t d, In t ts -> outcomes_of st table s t = Ok d -> bounds_outcomes st n (subst s t) d) ->
  map_all (outcomes_of st table s) ts = Ok ds ->
  Forall2 (bounds_outcomes st n) (map (subst s) ts) ds.
Proof using. intros H Hds%map_all_ok. induction Hds; simpl in *; constructor; auto. Qed.

Lemma terms_bounded n s : calls_bounded n -> forall t d, normal_on s t ->
  outcomes_of st table s t = Ok d -> bounds_outcomes st n (subst s t) d.
Proof using All.
  intros Hcalls t. induction t as [x | f ts IH] using term_induction; intros d Hs H.
  { injection H as <-. apply normal_bounds_outcomes, Hs. now left. }
  cbn [outcomes_of subst] in *.
  passed H as ds Hds. apply (arguments_bounded n) in Hds; [| eauto using normal_on_argument].
  pose proof (candidates_of_bounds st n f _ ds Hds) as Hweights.
  assert (Hthrough : forall phi W, (forall u, 0 <= phi u) -> (forall u, 0 <= W u) ->
    (forall p w, In (p, w) (candidates f ds) -> is_anf st w = true ->
       of_outcome st phi n w <= W w) ->
    of_outcome st phi n (Fun f (map (subst s) ts)) <= expect (candidates f ds) W).
  { intros phi W Hphi HW Hle. eapply Qle_trans; [now apply outcome_through_result |].
    now apply results_among_candidates. }
  destruct (mem f (callable st)) eqn:Hf.
  - passed H as parts [-> Hok]%(for_each_ok []). injection H as <-. split.
    + apply mixture_nonneg. intros c d (b & [= <- <-] & Hb)%in_map_iff.
      split; [exact (proj1 (Forall_forall _ _) Hweights b Hb) | apply outcomes_of_call_nonneg].
    + intros phi Hphi. rewrite expect_mixture, sum_map.
      apply (Hthrough phi (fun w => expect (or_else [] (outcomes_of_call st table w)) phi));
        auto using weighted_nonneg, outcomes_of_call_nonneg.
      intros p w Hw%Hok Hanf. now apply (Hcalls w _ Hanf Hw).
  - injection H as <-. split; [assumption |]. intros phi Hphi. apply Hthrough; auto.
    intros p w [vs ->]%candidate_root Hanf. unfold of_outcome.
    rewrite value_at_stop; [apply Qle_refl |]. rewrite is_normal_eq, Hanf.
    destruct (is_redex st _) eqn:E; [| reflexivity].
    apply (redex_has_callable_root st _ Hst) in E. simpl in E. congruence.
Qed.

Lemma branches_bounded n s r listed phi : calls_bounded n -> In r (rules st) ->
  is_anf st (subst s (lhs r)) = true -> check_outcomes st table listed r s = Ok tt ->
  (forall u, 0 <= phi u) ->
  expect (map_dist (subst s) (branches r)) (of_outcome st phi n) <= expect listed phi.
Proof using All.
  unfold check_outcomes. intros Hcalls Hr Hanf H Hphi. passed H as parts [-> Hok]%(for_each_ok []).
  required H as [_ Hspare%has_no_negative_ok]%andb_true_iff.
  apply (weighted_nonneg _ phi) in Hspare; [| assumption].
  rewrite expect_mixture in Hspare. cbn [sum fst snd] in Hspare.
  rewrite expect_mixture, sum_map in Hspare. cbn [fst snd] in Hspare. rewrite expect_map.
  apply Qle_trans with
    (expect (branches r) (fun t => expect (or_else [] (outcomes_of st table s t)) phi)).
  - apply expect_le; [now apply (branches_dist st) |]. intros p t Ht.
    apply (terms_bounded n s Hcalls); eauto using normal_on_branch.
  - unfold expect at 1. lra.
Qed.

Lemma all_calls_bounded n : calls_bounded n.
Proof using All.
  induction n as [n IH] using lt_wf_ind. intros w d Hanf H. unfold outcomes_of_call in H.
  destruct (is_redex st w) eqn:Hredex.
  2: { injection H as <-. apply normal_bounds_outcomes. now rewrite is_normal_eq, Hredex. }
  passed H as found [[_ Hd] Hsteps]%need_ok%Htable. apply need_ok in H. split; [auto |].
  intros phi Hphi. apply value_at_cases; auto using weighted_nonneg.
  { now rewrite is_normal_eq, Hredex. }
  intros m i d' -> _ Hm. apply move_at_root in Hm as (r & s & Hr%nth_error_In & -> & ->); [| easy].
  specialize (Hsteps r Hr). unfold check_step in Hsteps. rewrite H in Hsteps.
  destruct (matcher_complete s (lhs r)) as (s' & E & Hagree%subst_agree). rewrite E in Hsteps.
  passed Hsteps as costs _. required Hsteps as _.
  rewrite <- (branches_agree st Hwf r s' s Hr Hagree). apply branches_bounded; auto. congruence.
Qed.

(** * Costs *)

Lemma cost_of_call_nonneg w : 0 <= or_else 0 (cost_of_call st table w).
Proof using Htable.
  unfold cost_of_call. destruct (is_redex st w); [| easy].
  destruct (find_term w table) as [found |] eqn:E; [| easy]. apply (Htable _ _ E).
Qed.

Definition within_rows (V : term -> Q) : Prop :=
  forall w c, is_anf st w = true -> cost_of_call st table w = Ok c -> V w <= c.

Lemma cost_of_covers V m s : within_rows V -> forall t c, normal_on s t ->
  cost_of st table s t = Ok c -> sum (fun u => of_result st V m (subst s u)) (calls_in st t) <= c.
Proof using All.
  intros HV t. induction t as [x | f ts IH] using term_induction; intros c Hs H.
  { now injection H as <-. }
  cbn [cost_of] in H. passed H as costs Hcosts%map_all_ok. rewrite sum_calls_in.
  assert (Hbelow : sum (fun t => sum (fun u => of_result st V m (subst s u)) (calls_in st t)) ts <=
                   sum (fun q => q) costs).
  { pose proof (fun t c Ht => IH t Ht c (normal_on_argument s f ts t Hs Ht)) as Heach.
    clear - Heach Hcosts. induction Hcosts; simpl in *; [lra | apply Qplus_le_compat; auto]. }
  destruct (mem f (callable st)); cbn [indicator].
  2: { injection H as <-. rewrite add_up_eq. lra. }
  passed H as ds Hds. apply (arguments_bounded m) in Hds;
    [| eauto using terms_bounded, all_calls_bounded, normal_on_argument].
  passed H as parts [-> Hok]%(for_each_ok 0). injection H as <-. unfold add_weights.
  rewrite reduce_eq, add_up_eq, (weighted_sum_eq _ (fun w => or_else 0 (cost_of_call st table w))).
  rewrite Qmult_1_l. apply Qplus_le_compat; [| assumption].
  apply results_among_candidates; eauto using cost_of_call_nonneg.
Qed.

Let all_adps := map_indexed (canonical st) (rules st).
Let price (_ : nat) (a : adp) := cost (rule_at st (origin a)).

Lemma count_within_rows m n : within_rows (count st all_adps price m n).
Proof using All.
  induction n as [|n IH]; intros w c Hanf H;
    pose proof (cost_of_call_nonneg w) as Hc; rewrite H in Hc; [assumption |].
  apply maximum_le; [assumption |].
  intros [k a] (i & r & Hi & ->)%in_enumerate%nth_error_In%in_canonical_adps.
  pose proof (nth_error_In _ _ Hi) as Hr. change (pattern (canonical st i r)) with (lhs r).
  destruct (matcher (lhs r) w) as [s |] eqn:E; [| assumption].
  pose proof (matcher_sound _ _ _ E) as Hw. unfold cost_of_call in H.
  rewrite (proj2 (is_redex_iff st w)) in H by now exists r, s.
  passed H as found [_ Hsteps]%need_ok%Htable. injection H as <-.
  specialize (Hsteps r Hr). unfold check_step in Hsteps. rewrite E in Hsteps.
  passed Hsteps as costs [-> Hok]%(for_each_ok 0). required Hsteps as Hle%Qle_bool_iff.
  eapply Qle_trans; [| exact Hle]. unfold price at 1, value_of_calls.
  change (origin (canonical st i r)) with i.
  rewrite (weighted_sum_eq _ (fun t => or_else 0 (cost_of st table s t))), (rule_at_nth st i r Hi).
  rewrite (sum_canonical_calls st i r (fun u => of_result st _ m (subst s u)) Hi).
  apply Qplus_le_r, expect_le; [now apply (branches_dist st) |]. intros p t Ht. subst w.
  apply cost_of_covers; eauto using normal_on_branch.
Qed.

Theorem table_bounds_cost t c n : cost_of st table Var t = Ok c -> worst_cost st cost n t <= c.
Proof using All.
  intros H. eapply Qle_trans; [now apply cost_bounded_by_total |].
  apply (cost_of_covers _ n Var (count_within_rows n n)) in H;
    [| intros x _; now apply variable_normal].
  eapply Qle_trans; [| exact H]. apply sum_le. intros u _. rewrite subst_var. apply Qle_refl.
Qed.
End Sound.
