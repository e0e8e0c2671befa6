(** The annotated value of a basic term that an ADP matches is within [from_basic_terms]. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Bounds Semantics.TermsOver.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds Interpretation.Shapes.
From Surely Require Import Interpretation.Growth Interpretation.Polynomial
  Rules.ReductionPair.Bound.
From Surely Require Import Interpretation.Values Interpretation.Enclosures.
From Surely Require Import Interpretation.ValidityFacts.

Lemma proper_factor d arity p y : is_proper d arity 0 p = true -> In y (factors p) ->
  exists i j, y = Coordinate i j /\ (i < arity)%nat /\ (j < d)%nat.
Proof.
  intros [_ H]%andb_true_iff Hy. apply (proj1 (forallb_forall _ _) H) in Hy.
  destruct y as [i j |]; [| easy].
  apply andb_true_iff in Hy as [Hi%Nat.ltb_lt Hj%Nat.ltb_lt]. eauto.
Qed.

Lemma is_start_general st s l : is_variable l = false -> is_start st (subst s l) = true ->
  is_start st l = true.
Proof.
  destruct l as [| f ls]; [easy |]. intros _. unfold is_start, is_basic.
  cbn [subst is_call arguments].
  destruct (starts_anywhere st), (mem f _), (is_entry st f); rewrite ?andb_false_r; try easy.
  rewrite !andb_true_r. simpl. rewrite !negb_true_iff, <- !not_true_iff_false. intros H.
  contradict H.
  apply existsb_exists in H as (l & Hl & (u & Hu & Hcall)%existsb_exists).
  apply existsb_exists. exists (subst s l). split; [now apply in_map |].
  apply existsb_exists. exists (subst s u). split; [now apply subterms_subst | now destruct u].
Qed.

Lemma basic_binds st s l x : starts_anywhere st = false -> is_variable l = false ->
  start st (subst s l) -> In x (variables l) -> constructor_over st (s x).
Proof.
  destruct l as [| f ls]; [easy |].
  intros Hbasic _ (g & ts & [= _ <-] & _ & _ & H)%(basic_start _ _ Hbasic).
  intros (l & Hl%(in_map (subst s))%H & Hx)%in_flat_map. clear H.
  induction l as [y | h us IH] using term_induction; [now destruct Hx as [<- | []] |].
  apply in_flat_map in Hx as (u & Hu & Hx). apply (IH u Hu); [| assumption].
  exact (constructor_over_argument _ _ _ _ Hl (in_map _ _ _ Hu)).
Qed.

Section Basic.
Variables (st : state) (I : interpretation).
Hypothesis HI : wf_interpretation st I.

Lemma arity_matches f ts : wf_term st (Fun f ts) -> has_arity I f ts = true /\
  arity_of st f = length ts.
Proof using HI.
  intros [H _]%wf_fun. unfold has_arity. rewrite (signature_is st I HI), H, Nat.eqb_refl.
  split; [reflexivity | now apply nth_error_nth].
Qed.

Lemma plain_proper f p :
  has_plain st I f p = true -> is_proper (dimension I) (arity_of st f) 0 (plain I f p) = true.
Proof using.
  unfold has_plain, plain, sure_upper, upper_polynomial. now destruct (upper _) as [[q [|]] |].
Qed.

Lemma below_plain f p ts : has_plain st I f p = true -> is_nonneg p = true ->
  arity_of st f = length ts ->
  at_arguments I p (Fun f ts) <= eval (argument_point (val I) ts) (plain I f p).
Proof using HI.
  intros Hplain Hp Harity. pose proof (plain_proper f p Hplain) as Hproper.
  rewrite (eval_ext _ (with_atoms (values_of I ts) [])).
  - apply (without_atoms_encloses st I HI f p ts Hp), sure_upper_iff.
    revert Hplain. unfold has_plain, plain, sure_upper, upper_polynomial.
    now destruct (upper _) as [[q [|]] |].
  - intros y (i & j & -> & Hi & _)%(proper_factor _ _ _ _ Hproper). simpl.
    now rewrite values_of_nth, (nth_error_nth' ts (Var 0)) by lia.
Qed.

Lemma blank_beyond j : (dimension I <= j)%nat -> blank I j = 0.
Proof using HI.
  intros Hj. unfold blank. rewrite nth_overflow; [reflexivity |].
  pose proof (shapes_proper st I HI) as H.
  destruct (shapes I) as [|S rest]; simpl; [lia |]. destruct (H S) as [-> _]; simpl; auto.
Qed.

Lemma blank_bounded j :
  blank I j <= if j <? dimension I then maximum (blank I) (seq 0 (dimension I)) else 0.
Proof using HI.
  destruct (Nat.ltb_spec j (dimension I));
    [apply le_maximum, in_seq; lia | now rewrite blank_beyond].
Qed.

Lemma constructor_terms_valued :
  (forall f j, In f (constructors st I) -> (j < dimension I)%nat ->
     has_plain st I f (data_at (meaning_of I f) j) = true) ->
  valued_by (constructor_family st I) (constructor_over st) (val I).
Proof using HI.
  intros Hplain. unfold constructor_family.
  assert (Hzero : forall f ts j, wf_term st (Fun f ts) -> data_at (meaning_of I f) j = [] ->
    val I (Fun f ts) j <= 0).
  { intros f ts j [Harity _]%arity_matches E. now rewrite val_fun, E. }
  split; rewrite ?family_length.
  - apply constructor_over_argument.
  - intros t j _. now apply (val_nonneg st).
  - eexists. intros x j Hj%Nat.ltb_lt. pose proof (blank_bounded j) as H. rewrite Hj in H. exact H.
  - intros [x | f ts] j [Ht _] Hj; [simpl; now rewrite blank_beyond |].
    apply Hzero, nth_overflow; [assumption |].
    now rewrite (data_length _ _ _ (meanings_wf st I HI f)).
  - intros f ts j [Ht [Hf _]%no_call_fun] Hj.
    destruct (in_dec Nat.eq_dec f (listed I)) as [Hlisted | Hnot].
    + right. assert (Hin : In f (constructors st I)) by (apply filter_In; now rewrite Hf).
      rewrite family_row by assumption. eexists. split; [apply in_map_iff; exists f; eauto |].
      destruct (arity_matches f ts Ht) as [Harity Hlength]. rewrite val_fun by assumption.
      apply below_plain; auto. now apply (data_formula_nonneg st).
    + left. apply Hzero; [assumption |]. rewrite (unlisted_default st I HI f Hnot), Hf.
      apply nth_repeat.
Qed.

Hypothesis Hshaped : forall t, has_shape I (val I t).

Lemma fixed_bounded j : is_fixed I j = true -> exists q, forall t, val I t j <= q.
Proof using Hshaped.
  intros [Hsome Hall]%andb_true_iff.
  exists (maximum (fun S => eval (fun _ => 0) (nth j S [])) (shapes I)).
  intros t. destruct (Hshaped t) as [E | (S & HS & H)]; [now rewrite E in Hsome |].
  rewrite H, (eval_ext _ (fun _ => 0)); [exact (le_maximum _ _ S HS) |].
  apply (proj1 (forallb_forall _ _) Hall) in HS. now destruct (factors _).
Qed.

Lemma constructor_growth_covers g :
  growth_of_constructor_terms st I = Ok g -> covers (constructor_over st) (val I) g.
Proof using HI Hshaped.
  unfold growth_of_constructor_terms. intros H. required H as Hplain. injection H as <-.
  apply compute_growth_covers.
  - apply constructor_terms_valued. intros f j Hf%(proj1 (forallb_forall _ _) Hplain) Hj.
    apply (proj1 (forallb_forall _ _) Hf), nth_In.
    now rewrite (data_length _ _ _ (meanings_wf st I HI f)).
  - intros j _ [q Hq]%fixed_bounded. eauto.
Qed.

Theorem from_basic_terms_sound l C : starts_anywhere st = false -> from_basic_terms st I l = Ok C ->
  exists b, grows C b /\ forall a s t, In a l -> is_variable (pattern a) = false -> start st t ->
    t = subst s (pattern a) -> annotated_value I t <= Q_of_nat (b (size t)).
Proof using HI Hshaped.
  unfold from_basic_terms. intros Hbasic H. passed H as g Hg%constructor_growth_covers.
  passed H as sides Hsides%map_all_ok. injection H as <-.
  destruct (polynomials_limited _ _ g (fun p => p) sides Hg) as (b & Hb & Hlimit).
  exists b. split; [assumption |]. intros a s t Ha Hpattern Hstart E.
  assert (Hside : exists p, In p sides /\
    sure_upper (annotated_bounds I everywhere LeftSide (pattern a)) = Some p).
  { assert (Hin : In a (filter (fun a => is_start st (pattern a)) l)).
    { apply filter_In. split; [assumption |]. apply (is_start_general st s); [assumption |].
      subst t. apply Hstart. }
    clear - Hsides Hin. induction Hsides as [| a' p rest ps Hp%need_ok _ IH]; [easy |]. simpl.
    destruct Hin as [-> | (q & Hq & H)%IH]; eauto. }
  destruct Hside as (p & Hp & Hupper).
  set (s' := fun x => if mem x (variables (pattern a)) then s x else Var x).
  assert (Hsmall : forall x, constructor_over st (s' x) /\ (size (s' x) <= size t)%nat).
  { intros x. unfold s'.
    destruct (mem x _) eqn:Hx; [| now split; [split; [apply wf_variable |] | apply size_positive]].
    apply mem_in in Hx. subst t. split; [now apply (basic_binds st s (pattern a)) |].
    apply in_variables in Hx. exact (size_subterm _ _ (subterms_subst s _ _ Hx)). }
  rewrite (proj2 (subst_agree s s' _)) in E by (intros x Hx%mem_in; unfold s'; now rewrite Hx).
  apply Qle_trans with (eval (with_atoms (fun x => val I (s' x)) []) p).
  { rewrite E. apply sure_upper_iff in Hupper. revert Hupper.
    apply (annotated_encloses st I HI everywhere); [| intros; apply eval_variable | assumption].
    intros [x j | [|k]]; [apply (val_nonneg st I HI) | easy..]. }
  apply Hlimit; [assumption |].
  intros [x j | k]; simpl; [| destruct k; split; [| left | | left]; easy].
  split; [now apply (val_nonneg st) | right]. exists x, j, (s' x). destruct (Hsmall x).
  auto using Qle_refl.
Qed.
End Basic.
