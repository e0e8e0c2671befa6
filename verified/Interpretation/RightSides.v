(** Bounds on the outcomes of calls in ANF give those of all terms, within the same number of steps.
    This is part 3 of Lemma 6 in docs/guards.md. *)
From Surely Require Import Prelude Base.Polynomials Base.Sequences Semantics.Evaluation.
From Surely Require Import Semantics.EvaluationFacts Semantics.Horizon Interpretation.Meaning.
From Surely Require Import Interpretation.Bounds Interpretation.Values Interpretation.Numeric.
From Surely Require Import Interpretation.Enclosures Interpretation.Arguments.

Definition binds_normal_forms (st : state) (s : nat -> term) (t : term) : Prop :=
  forall x, In x (variables t) -> is_normal st (s x) = true.

Section RightSides.
Variables (st : state) (I : interpretation) (usable : list nat) (n : nat).
Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.
Hypothesis HI : wf_interpretation st I.

(** What the meaning [m] claims of coordinate [j] of the outcomes of [u]. *)
Record keeps_meaning (m : meaning) (u : term) (j : nat) : Prop := {
  above_least : forall v, is_least_at m j = true -> outcome_by st n u v ->
    at_arguments I (data_at m j) u <= val I v j;
  mean_within_result : forall p, result_at m j = Some p ->
    mean_value st I n u j <= at_arguments I p u;
  within_sure_result : forall p v, result_at m j = Some p -> is_sure_at m j = true ->
    outcome_by st n u v -> val I v j <= at_arguments I p u }.

(** Part 1. *)
Definition calls_keep_meanings : Prop := forall f vs j,
  has_arity I f vs = true -> is_anf st (Fun f vs) = true -> tame st usable (Fun f vs) ->
  keeps_meaning (meaning_of I f) (Fun f vs) j.

(** The value of a name. *)
Definition peak (t : term) (j : nat) : Q :=
  if whether (tame st usable t) then maximum (fun v => val I v j) (outcomes_by st n t) else 0.

Lemma peak_attained t j :
  peak t j == 0 \/ tame st usable t /\ exists v, outcome_by st n t v /\ peak t j == val I v j.
Proof using Hwf.
  unfold peak. destruct (whether _) eqn:Htame; [apply whether_true in Htame | now left].
  destruct (maximum_attained (fun v => val I v j) (outcomes_by st n t))
    as [| (v & Hv%(in_outcomes_by st Hwf) & E)]; eauto.
Qed.

Lemma peak_nonneg t j : 0 <= peak t j.
Proof using. unfold peak. destruct (whether _); [apply maximum_nonneg | lra]. Qed.

Lemma below_peak t j v : tame st usable t -> outcome_by st n t v -> val I v j <= peak t j.
Proof using Hwf.
  intros Htame%whether_iff Hv. unfold peak. rewrite Htame.
  now apply (le_maximum (fun v => val I v j)), in_outcomes_by.
Qed.

Lemma result_is_tame_call f ts vs : has_arity I f ts = true -> tame st usable (Fun f ts) ->
  result_of st (Fun f ts) (Fun f vs) ->
  has_arity I f vs = true /\ is_anf st (Fun f vs) = true /\ tame st usable (Fun f vs).
Proof using.
  intros Harity Htame Hu. split; [| eauto using result_anf, tame_reaches, result_reaches].
  apply result_length in Hu as (? & [= <-] & Hlength). now rewrite <- (has_arity_length I f ts).
Qed.

Hypothesis Hcalls : calls_keep_meanings.

Lemma outcome_has_result f ts j v : has_arity I f ts = true -> tame st usable (Fun f ts) ->
  outcome_by st n (Fun f ts) v -> exists vs, Forall2 (outcome_by st n) ts vs /\
    outcome_by st n (Fun f vs) v /\ keeps_meaning (meaning_of I f) (Fun f vs) j.
Proof using Hinnermost Hcalls.
  intros Harity Htame (vs & Hvs & Hv)%outcome_by_result; [| assumption]. exists vs.
  do 2 (split; [assumption |]).
  apply Hcalls; apply (result_is_tame_call f ts vs Harity Htame (outcomes_result st n f _ _ Hvs)).
Qed.

Lemma mean_through_result f ts j p : has_arity I f ts = true -> tame st usable (Fun f ts) ->
  result_at (meaning_of I f) j = Some p ->
  mean_value st I n (Fun f ts) j <=
    of_result st (formula_at I (atoms (meaning_of I f)) p) n (Fun f ts).
Proof using Hwf Hinnermost HI Hcalls.
  intros Harity Htame Hp.
  eapply Qle_trans; [apply outcome_through_result; eauto using val_nonneg |].
  apply of_result_le_on; try easy. intros u Hu.
  destruct (result_length _ _ _ _ Hu) as (vs & -> & _).
  destruct (result_is_tame_call f ts vs Harity Htame Hu) as (Hvs & Hanf & Hstill).
  exact (mean_within_result _ _ _ (Hcalls f vs j Hvs Hanf Hstill) p Hp).
Qed.

Variables (c : region) (point : factor -> Q) (s : nat -> term).
Hypothesis Hpoint : forall y, 0 <= point y.
Hypothesis Hvariables : forall x j, eval point (of_variable c x j) == val I (s x) j.
Hypothesis Hnames : forall t j p, name_of c t j = Some p -> eval point p == peak (subst s t) j.

Section Call.
Variables (f : nat) (ts : list term) (args : nat -> nat -> bounds) (j : nat).
Hypothesis Harity : has_arity I f ts = true.
Hypothesis Htame : tame st usable (Fun f ts).
Hypothesis Hargs : forall i k, bounds_outcomes st I point n (nth i ts (Var 0)) k (args i k).
Let m := meaning_of I f.

Lemma meaning_bounds_results p : is_nonneg p = true ->
  bounds_results st I point n (atoms m) p ts (formula_bounds (atoms m) p args).
Proof using Hwf Hinnermost HI Hpoint Hargs.
  intros Hp. apply formula_bounds_results; try assumption. apply (meaning_atoms_nonneg st I HI).
Qed.

Lemma least_bound_holds :
  let L := eval point
    (if is_least_at m j then formula_lower (atoms m) (data_at m j) args else []) in
  0 <= L /\ forall v, outcome_by st n (Fun f ts) v -> L <= val I v j.
Proof using Hwf Hinnermost HI Hcalls Hpoint Harity Htame Hargs.
  destruct (is_least_at m j) eqn:Hleast; [| split; [easy | intros; now apply (val_nonneg st)]].
  destruct (meaning_bounds_results _ (data_formula_nonneg st I HI f j)) as [[Hpos _] Heach _].
  split; [exact Hpos |].
  intros v (vs & [Hlower _]%Heach & Hv & Hkeeps)%(outcome_has_result f ts j v Harity Htame).
  exact (Qle_trans _ _ _ Hlower (above_least _ _ _ Hkeeps v Hleast Hv)).
Qed.

Lemma result_bound_holds U random : result_upper m args j = Some (U, random) ->
  mean_value st I n (Fun f ts) j <= eval point U /\
  (random = [] -> forall v, outcome_by st n (Fun f ts) v -> val I v j <= eval point U).
Proof using Hwf Hinnermost HI Hcalls Hpoint Harity Htame Hargs.
  unfold result_upper. destruct (result_at m j) as [p |] eqn:Hp; [| easy].
  destruct (formula_upper _ p args) as [[V inner] |] eqn:HV; [| easy]. intros [= <- <-].
  destruct (meaning_bounds_results _ (result_formula_nonneg st I HI f j p Hp)) as [_ Heach Hmean].
  split.
  { exact (Qle_trans _ _ _ (mean_through_result f ts j p Harity Htame Hp) (Hmean f _ _ HV)). }
  destruct (is_sure_at m j) eqn:Hsure; [intros -> | easy].
  intros v (vs & [_ Hupper]%Heach & Hv & Hkeeps)%(outcome_has_result f ts j v Harity Htame).
  exact (Qle_trans _ _ _ (within_sure_result _ _ _ Hkeeps p v Hp Hsure Hv) (Hupper _ HV)).
Qed.
End Call.

(** An instance of [t] whose variables stand for normal forms, and whose runs use usable rules. *)
Definition is_tame_instance (t : term) : Prop :=
  binds_normal_forms st s t /\ tame st usable (subst s t).

Lemma tame_instance_arguments f ts t : binds_normal_forms st s (Fun f ts) ->
  tame_arguments st usable (subst s (Fun f ts)) -> In t ts -> is_tame_instance t.
Proof using.
  intros Hnormal Htame Ht. split; [| now apply Htame, in_map].
  intros x Hx. apply Hnormal, in_flat_map. eauto.
Qed.

Let Good t j b := is_tame_instance t -> bounds_outcomes st I point n (subst s t) j b.

Lemma good_instances ts args : (forall t, In t ts -> is_tame_instance t) ->
  good_arguments Good ts args ->
  forall i j, bounds_outcomes st I point n (nth i (map (subst s) ts) (Var 0)) j (args i j).
Proof using HI.
  intros Hts H i j. specialize (H i j). destruct (nth_error ts i) as [t |] eqn:E.
  - rewrite (nth_error_nth _ _ _ (map_nth_error (subst s) _ _ E)). eapply H, Hts, nth_error_In, E.
  - rewrite H. now apply unknown_bounds_outcomes.
Qed.

Lemma variable_good x j : Good (Var x) j (exactly (of_variable c x j)).
Proof using HI Hvariables.
  intros [Hnormal _]. specialize (Hnormal x (in_eq _ _)). cbn [subst].
  destruct (exactly_encloses point _ _ (Hvariables x j) (val_nonneg st I HI _ _)) as [Hpos Hx].
  split; [assumption | now intros v ->%outcome_of_normal |].
  intros U random [= <- _]. rewrite mean_value_normal, Hvariables by assumption. apply Qle_refl.
Qed.

Lemma root_good f ts args j : has_arity I f ts = true -> good_arguments Good ts args ->
  Good (Fun f ts) j (root_bounds I c RightSide f ts args j).
Proof using Hwf Hinnermost HI Hcalls Hpoint Hnames.
  intros Harity Hgood [Hnormal Htame].
  rewrite (has_arity_length I f ts (map (subst s) ts)) in Harity by now rewrite map_length.
  pose proof (good_instances ts args
    (fun t => tame_instance_arguments f ts t Hnormal (tame_tame_arguments _ _ _ Htame)) Hgood)
      as Hargs.
  destruct (least_bound_holds f _ args j Harity Htame Hargs) as [Hpos Hleast].
  assert (Hupper : forall U random,
    upper (root_bounds I c RightSide f ts args j) = Some (U, random) ->
    mean_value st I n (subst s (Fun f ts)) j <= eval point U /\
    (random = [] -> forall v, outcome_by st n (subst s (Fun f ts)) v -> val I v j <= eval point U)).
  { cbn [root_bounds upper]. destruct (name_of c _ j) as [name |] eqn:E;
      [apply Hnames in E | now apply result_bound_holds].
    intros U random [= <- _]. split; [| intros _ v Hv]; rewrite E; [| now apply below_peak].
    apply of_outcome_at_most; auto using peak_nonneg, below_peak. }
  split; [split; [exact Hpos |] | intros v Hv; split; [now apply Hleast |] |].
  - intros U random [H _]%Hupper. exact (Qle_trans _ _ _ (mean_value_nonneg st I HI _ _ _) H).
  - intros U [_ H]%Hupper. auto.
  - now intros U random [H _]%Hupper.
Qed.

Theorem right_side_bounded t j : is_tame_instance t ->
  bounds_outcomes st I point n (subst s t) j (term_bounds I c RightSide t j).
Proof using Hwf Hinnermost HI Hcalls Hpoint Hvariables Hnames.
  apply (term_bounds_good I c RightSide Good); [| exact variable_good | exact root_good].
  intros u k _. now apply unknown_bounds_outcomes.
Qed.

Theorem arguments_bounded l p ts : nonneg_atoms l -> is_nonneg p = true ->
  (forall t, In t ts -> is_tame_instance t) ->
  bounds_results st I point n l p (map (subst s) ts) (bounds_at I c RightSide l p ts).
Proof using Hwf Hinnermost HI Hcalls Hpoint Hvariables Hnames.
  intros Hl Hp Hts. destruct (bounds_at_good I c RightSide Good) with (l := l) (p := p) (ts := ts)
    as (args & -> & Hargs); [| exact variable_good | exact root_good |].
  - intros u k _. now apply unknown_bounds_outcomes.
  - apply formula_bounds_results; auto using good_instances.
Qed.
End RightSides.
