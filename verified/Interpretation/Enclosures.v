(** If values lie within the lower and the sure bounds on the factors, a formula lies within its
    own. This gives the bounds on left sides, and those without atoms. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds Interpretation.Values.
From Surely Require Import Interpretation.Numeric Interpretation.Graded.

(** [q] is at least the lower bound of [A], and at most the upper if that has a grade up to [b]. *)
Definition lies_within (b : nat) (A : number) (q : Q) : Prop :=
  lo A <= q /\ ((grade A <= b)%nat -> q <= up A).

Lemma formula_lies_within b l p args x : (b <= 1)%nat -> nonneg_atoms l -> is_nonneg p = true ->
  (forall i j, 0 <= x i j /\ lies_within b (args i j) (x i j)) ->
  lies_within b (formula_number l p args) (formula_value l p x).
Proof.
  intros Hb Hl Hp Hargs.
  destruct (equals_formula (fun i j => fixed (x i j)) x l p) as (Hlo & Hup & _); try assumption.
  { intros i j. apply equals_fixed, Hargs. }
  (* A step with one branch takes the bounds to the values. *)
  destruct (develops_formula [(1, Var 0)] (fun g => forall k, g k <= b)%nat (fun _ => False))
    with (l := l) (p := p) (args := fun i j => as_argument i (args i j))
         (args' := fun (_ : term) i j => fixed (x i j)) as [H _]; try easy.
  - split; [now intros q t [[= <- _] | []] | easy].
  - intros g H k. rewrite H. lia.
  - intros g h Hh H k. now rewrite H.
  - intros i j. split; [intros _ _ _ | easy]. destruct (Hargs i j) as (Hx & Hlower & Hupper).
    split; simpl; rewrite ?(fixed_value _ Hx); [assumption | lia |].
    intros H. specialize (H i). rewrite Nat.eqb_refl in H. auto.
  - destruct (H _ _ (in_eq _ _)) as [Hlower _ Hupper]. split; [now rewrite <- Hlo |].
    intros Hgrade. rewrite <- Hup. now apply Hupper, level_le.
Qed.

Section Point.
Variable point : factor -> Q.
Hypothesis Hpoint : forall y, 0 <= point y.

Definition nonneg_bounds (b : bounds) : Prop :=
  0 <= eval point (lower b) /\ forall U random, upper b = Some (U, random) -> 0 <= eval point U.
Definition encloses (b : bounds) (q : Q) : Prop :=
  eval point (lower b) <= q /\ forall U, upper b = Some (U, []) -> q <= eval point U.

Definition number_of (b : bounds) : number :=
  assembled (fixed (eval point (lower b))) (fixed (eval point (upper_polynomial b)))
    (fun _ => match upper b with Some (_, []) => 0 | Some _ => 1 | None => 2 end%nat).

Lemma number_described b : nonneg_bounds b -> describes point b (number_of b).
Proof using.
  intros [Hlower Hupper]. split; [simpl; rewrite (fixed_value _ Hlower); lra |].
  intros U random E. simpl. unfold upper_polynomial. rewrite E, (fixed_value _ (Hupper _ _ E)).
  split; [lra | now destruct random].
Qed.

Lemma number_encloses b q : nonneg_bounds b -> encloses b q ->
  0 <= q /\ lies_within 0 (number_of b) q.
Proof using.
  intros [Hpos _] [Hlower Hupper]. split; [lra |]. split; simpl; [now rewrite fixed_value |].
  unfold upper_polynomial. destruct (upper b) as [[U [|]] |]; [intros _ | lia..].
  apply Q.max_le_iff. auto.
Qed.

Lemma unknown_nonneg : nonneg_bounds unknown.
Proof using. easy. Qed.

Lemma unknown_encloses q : 0 <= q -> encloses unknown q.
Proof using. easy. Qed.

Lemma exactly_encloses p q :
  eval point p == q -> 0 <= q -> nonneg_bounds (exactly p) /\ encloses (exactly p) q.
Proof using.
  intros E Hq. repeat split; simpl; [| intros ? ? [= <- _] | | intros ? [= <-]]; lra.
Qed.

Section Formula.
Variables (l : list atom) (p : polynomial) (args : nat -> nat -> bounds).
Hypothesis Hl : nonneg_atoms l.
Hypothesis Hp : is_nonneg p = true.
Hypothesis Hargs : forall i j, nonneg_bounds (args i j).

Lemma formula_described :
  describes point (formula_bounds l p args) (formula_number l p (fun i j => number_of (args i j))).
Proof using All. apply describes_formula; auto using number_described. Qed.

Lemma formula_nonneg : nonneg_bounds (formula_bounds l p args).
Proof using All.
  destruct formula_described as [[Hlower _] Hupper]. split; [assumption |].
  intros U random [H _]%Hupper. exact (Qle_trans _ _ _ (up_nonneg _) H).
Qed.

Lemma formula_encloses x : (forall i j, encloses (args i j) (x i j)) ->
  encloses (formula_bounds l p args) (formula_value l p x).
Proof using All.
  intros H. destruct formula_described as [[_ Hlower] Hupper].
  destruct (formula_lies_within 0 l p (fun i j => number_of (args i j)) x) as [Hlo Hup];
    auto using number_encloses.
  split; [lra |]. intros U [HU Hgrade%Hup]%Hupper. lra.
Qed.
End Formula.
End Point.

Lemma nth_error_values I ts i :
  values_of I ts i = match nth_error ts i with Some t => val I t | None => blank I end.
Proof. revert i. induction ts as [|t ts IH]; intros [|i]; try reflexivity. apply IH. Qed.

Section Sides.
Variables (st : state) (I : interpretation).
Hypothesis HI : wf_interpretation st I.

Lemma meaning_atoms_nonneg f : nonneg_atoms (atoms (meaning_of I f)).
Proof using HI. eapply proper_atoms_nonneg, atoms_proper, HI. Qed.

Lemma without_atoms_encloses f p ts : is_nonneg p = true ->
  encloses (with_atoms (values_of I ts) []) (without_atoms (atoms (meaning_of I f)) p)
           (at_arguments I p (Fun f ts)).
Proof using HI.
  intros Hp. pose proof (with_atoms_nonneg _ [] (values_of_nonneg st I HI ts)) as Hpoint.
  pose proof (fun i j => exactly_encloses _ _ _
    (eval_variable (with_atoms (values_of I ts) []) (Coordinate i j)) (Hpoint _)) as H.
  apply formula_encloses; [assumption | apply meaning_atoms_nonneg | assumption | apply H..].
Qed.

Variables (c : region) (point : factor -> Q) (s : nat -> term).
Hypothesis Hpoint : forall y, 0 <= point y.
Hypothesis Hvariables : forall x j, eval point (of_variable c x j) == val I (s x) j.

Let Good t j b := nonneg_bounds point b /\ encloses point b (val I (subst s t) j).

Lemma left_formula_encloses l p ts args : nonneg_atoms l -> is_nonneg p = true ->
  good_arguments Good ts args ->
  nonneg_bounds point (formula_bounds l p args) /\
  encloses point (formula_bounds l p args) (formula_value l p (values_of I (map (subst s) ts))).
Proof using HI Hpoint.
  intros Hl Hp Hargs.
  assert (H : forall i j, nonneg_bounds point (args i j) /\
                          encloses point (args i j) (values_of I (map (subst s) ts) i j)).
  { intros i j. specialize (Hargs i j). rewrite nth_error_values, nth_error_map.
    destruct (nth_error ts i); [exact Hargs |]. rewrite Hargs.
    split; [apply unknown_nonneg | now apply unknown_encloses, (blank_nonneg st)]. }
  split; [apply formula_nonneg | apply formula_encloses]; try assumption; apply H.
Qed.

Theorem left_side_encloses l p ts : nonneg_atoms l -> is_nonneg p = true ->
  encloses point (bounds_at I c LeftSide l p ts)
    (formula_value l p (values_of I (map (subst s) ts))).
Proof using HI Hpoint Hvariables.
  intros Hl Hp. pose proof (val_nonneg st I HI) as Hval.
  destruct (bounds_at_good I c LeftSide Good) with (l := l) (p := p) (ts := ts)
    as (args & -> & Hargs).
  - intros t j. split; [apply unknown_nonneg | now apply unknown_encloses].
  - intros x j. apply exactly_encloses; [apply Hvariables | apply Hval].
  - intros f us args j Harity Hargs. unfold Good. cbn [subst]. rewrite val_fun.
    + apply left_formula_encloses; eauto using meaning_atoms_nonneg, data_formula_nonneg.
    + rewrite <- Harity. apply has_arity_length, map_length.
  - now apply left_formula_encloses.
Qed.

Corollary applied_encloses p t : is_variable t = false -> is_nonneg p = true ->
  encloses point (applied I c LeftSide p t) (at_arguments I p (subst s t)).
Proof using HI Hpoint Hvariables.
  destruct t as [| f ts]; [easy |]. intros _. apply left_side_encloses, meaning_atoms_nonneg.
Qed.

Corollary annotated_encloses t : is_variable t = false ->
  encloses point (annotated_bounds I c LeftSide t) (annotated_value I (subst s t)).
Proof using HI Hpoint Hvariables.
  destruct t as [| f ts]; [easy |]. intros H.
  apply (applied_encloses _ _ H), (annotated_formula_nonneg st I HI).
Qed.
End Sides.
