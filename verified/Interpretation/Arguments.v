(** Bounds on the outcomes of the arguments of a call bound a formula at its results.
    This is part 2 of Lemma 6 in docs/interpretations.md. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Semantics.Evaluation Semantics.EvaluationFacts Semantics.Horizon.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds Interpretation.Values.
From Surely Require Import Interpretation.Numeric Interpretation.Graded Interpretation.Enclosures.

Lemma nth_elsewhere {A} (ls rs : list A) a a' k default :
  k <> length ls -> nth k (ls ++ a' :: rs) default = nth k (ls ++ a :: rs) default.
Proof. revert k. induction ls as [|b ls IH]; intros [|k] H; simpl in *; auto; easy. Qed.

Section Arguments.
Variables (st : state) (I : interpretation).
Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.
Hypothesis HI : wf_interpretation st I.

(** The expected coordinate [j] of the outcome of [t], within [n] steps. *)
Definition mean_value (n : nat) (t : term) (j : nat) : Q := of_outcome st (fun v => val I v j) n t.

Lemma mean_value_nonneg n t j : 0 <= mean_value n t j.
Proof using HI. apply value_at_nonneg. intros v. now apply (val_nonneg st). Qed.

Lemma mean_value_normal n t j : is_normal st t = true -> mean_value n t j = val I t j.
Proof using. exact (value_at_stop st (is_normal st) (fun v => val I v j) n t). Qed.

Lemma outcomes_nth n ts vs i :
  Forall2 (outcome_by st n) ts vs -> outcome_by st n (nth i ts (Var 0)) (nth i vs (Var 0)).
Proof using Hwf.
  intros H. revert i. induction H; intros [|i]; simpl; auto using outcome_now, variable_normal.
Qed.

(** * Numeric bounds *)

Definition limits (n : nat) (t : term) (j : nat) (A : number) : Prop :=
  (forall v, outcome_by st n t v -> lies_within 0 A (val I v j)) /\
  ((grade A <= 1)%nat -> mean_value n t j <= up A).

Lemma limits_earlier n t j A : limits (S n) t j A -> limits n t j A.
Proof using Hwf HI.
  intros [Heach Hmean]. split; [eauto using outcome_by_mono |]. intros H%Hmean.
  refine (Qle_trans _ _ _ _ H). apply value_at_horizon; auto. intros v. now apply (val_nonneg st).
Qed.

(** After a step to [u], a random bound is the mean that is still to come. *)
Definition limit_after (n : nat) (u : term) (j : nat) (A : number) : number :=
  if grade A =? 0 then A else assembled A (fixed (mean_value n u j)) (degree A).

Lemma limits_move n t j A i d : limits (S n) t j A -> move st t i d ->
  descends 0 d A (fun u => limit_after n u j A) /\
  forall p u, In (p, u) d -> limits n u j (limit_after n u j A).
Proof using Hwf HI.
  intros [Heach Hmean] Hm. pose proof (move_dist st Hwf _ _ _ Hm) as Hd.
  assert (Hlater : forall p u v, In (p, u) d -> outcome_by st n u v -> lies_within 0 A (val I v j))
    by eauto using outcome_later.
  unfold limit_after. destruct (Nat.eqb_spec (grade A) 0) as [Hsure | Hrandom]; split.
  - now apply develops_refl.
  - intros p u Hu. split; [eauto |]. intros _. apply of_outcome_at_most; [assumption | apply A |].
    intros v Hv. apply (Hlater p u v Hu Hv). lia.
  - split; [intros p u _; split; simpl; [lra | easy | lia] |]. intros H%Hmean.
    refine (Qle_trans _ _ _ _ H). simpl.
    rewrite (expect_ext _ _ _ (fun _ u _ => fixed_value _ (mean_value_nonneg n u j))).
    apply value_at_move with i; eauto using move_not_normal.
  - intros p u Hu. split; [| intros _; apply Q.le_max_r].
    intros v Hv. split; [apply (Hlater p u v Hu Hv) | simpl; lia].
Qed.

Section Formula.
Variables (l : list atom) (p : polynomial).
Hypothesis Hl : nonneg_atoms l.
Hypothesis Hp : is_nonneg p = true.

Definition formula_at (u : term) : Q := formula_value l p (values_of I (arguments u)).

Lemma formula_in_limits n f ts args : is_anf st (Fun f ts) = true ->
  (forall i j, limits n (nth i ts (Var 0)) j (args i j)) ->
  lies_within 1 (formula_number l p args) (formula_at (Fun f ts)).
Proof using Hwf HI Hl Hp.
  intros Hanf%(outcomes_of_normal st n) Hargs. apply formula_lies_within; auto. intros i j.
  cbn [arguments]. rewrite values_of_nth. apply (outcomes_nth _ _ _ i) in Hanf.
  destruct (Hargs i j) as [Heach Hmean]. split; [now apply (val_nonneg st) |].
  split; [now apply Heach |].
  now rewrite mean_value_normal in Hmean by eapply outcome_by_reaches, Hanf.
Qed.

(** The upper bound on the formula is a potential while the arguments are evaluated. *)
Lemma expected_formula n f : forall ts args,
  (forall i j, limits n (nth i ts (Var 0)) j (args i j)) ->
  (grade (formula_number l p args) <= 1)%nat ->
  of_result st formula_at n (Fun f ts) <= up (formula_number l p args).
Proof using All.
  induction n as [|n IH]; intros ts args Hargs Hgrade;
    (apply value_at_cases; [intros Hanf; now apply (formula_in_limits _ f ts args Hanf Hargs)
                           | intros _; apply up_nonneg |]); [easy |].
  intros n' i d [= <-] Hanf Hm.
  apply move_in_argument in Hm as (g & ls & a & rs & d' & [= <- ->] & Hm & ->); try assumption.
  pose proof (move_dist st Hwf _ _ _ Hm) as Hd.
  assert (Ha : forall j, limits (S n) a j (args (length ls) j)).
  { intros j. specialize (Hargs (length ls) j). now rewrite nth_middle in Hargs. }
  set (after u k j := if k =? length ls then limit_after n u j (args k j) else args k j).
  destruct (formula_descends 0 d' (Nat.le_0_l 1) Hd (length ls) args after)
    with (l := l) (p := p) as [Heach Hmean].
  - intros u k j E%Nat.eqb_neq. unfold after. now rewrite E.
  - intros j. unfold after. rewrite Nat.eqb_refl. apply (limits_move _ _ _ _ _ _ (Ha j) Hm).
  - refine (Qle_trans _ _ _ _ (Hmean Hgrade)). rewrite expect_map.
    apply expect_le; [assumption |]. intros q u Hu.
    apply IH; [| now rewrite (degree_falls _ _ _ (Heach q u Hu))]. intros k j. unfold after.
    destruct (Nat.eqb_spec k (length ls)) as [-> | Hk].
    + rewrite nth_middle. exact (proj2 (limits_move _ _ _ _ _ _ (Ha j) Hm) q u Hu).
    + rewrite (nth_elsewhere ls rs a) by assumption. apply limits_earlier, Hargs.
Qed.
End Formula.

(** * Symbolic bounds *)

Variables (point : factor -> Q) (n : nat).
Hypothesis Hpoint : forall y, 0 <= point y.

(** [b] bounds coordinate [j] of the outcomes of [t]. *)
Record bounds_outcomes (t : term) (j : nat) (b : bounds) : Prop := {
  outcome_bounds_nonneg : nonneg_bounds point b;
  outcome_enclosed : forall v, outcome_by st n t v -> encloses point b (val I v j);
  outcome_mean : forall U random, upper b = Some (U, random) -> mean_value n t j <= eval point U }.

(** [b] bounds a formula at the outcomes of [ts]. *)
Record bounds_results (l : list atom) (p : polynomial) (ts : list term) (b : bounds) : Prop := {
  result_bounds_nonneg : nonneg_bounds point b;
  result_enclosed : forall vs, Forall2 (outcome_by st n) ts vs ->
    encloses point b (formula_value l p (values_of I vs));
  result_mean : forall f U random, upper b = Some (U, random) ->
    of_result st (formula_at l p) n (Fun f ts) <= eval point U }.

Lemma unknown_bounds_outcomes t j : bounds_outcomes t j unknown.
Proof using HI.
  split; [apply unknown_nonneg | | easy]. intros v _. now apply unknown_encloses, (val_nonneg st).
Qed.

Lemma number_limits t j b : bounds_outcomes t j b -> limits n t j (number_of point b).
Proof using.
  intros [Hnonneg Heach Hmean]. split; [intros v Hv; apply number_encloses; auto |].
  simpl. unfold upper_polynomial. destruct (upper b) as [[U random] |]; [intros _ | lia].
  apply Q.max_le_iff. eauto.
Qed.

Theorem formula_bounds_results l p ts args : nonneg_atoms l -> is_nonneg p = true ->
  (forall i j, bounds_outcomes (nth i ts (Var 0)) j (args i j)) ->
  bounds_results l p ts (formula_bounds l p args).
Proof using All.
  intros Hl Hp Hargs. assert (Hnonneg : forall i j, nonneg_bounds point (args i j)) by apply Hargs.
  split; [now apply formula_nonneg | |].
  - intros vs Hvs. apply formula_encloses; try assumption. intros i j. rewrite values_of_nth.
    now apply Hargs, outcomes_nth.
  - intros f U random [H Hgrade]%(formula_described point Hpoint l p args Hl Hp Hnonneg).
    refine (Qle_trans _ _ _ _ H).
    apply expected_formula; auto using number_limits. destruct (is_empty random); lia.
Qed.
End Arguments.
