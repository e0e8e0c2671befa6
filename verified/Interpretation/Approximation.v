(** At any point, the numeric bounds on a formula refine the symbolic ones. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials Base.Sequences.
From Surely Require Import Interpretation.Meaning Interpretation.Bounds Interpretation.Numeric.

Definition within_upper (A : number) (U : Q) (random : list nat) : Prop :=
  up A <= U /\ forall k, (degree A k <= if mem k random then 1 else 0)%nat.

Lemma within_sure A U : within_upper A U [] <-> up A <= U /\ certain A.
Proof. split; intros [HU H]; (split; [assumption |]); intros k; specialize (H k); simpl in *; lia. Qed.

Lemma mem_app k l l' : mem k (l ++ l') = mem k l || mem k l'.
Proof. apply existsb_app. Qed.

Lemma lo_of_polynomial env p : is_nonneg p = true ->
  lo (of_polynomial env p) == eval (fun y => lo (env y)) p.
Proof.
  induction p as [|[m c] p IH]; [reflexivity |]. intros [Hc%Qle_bool_iff H%IH]%andb_true_iff.
  rewrite eval_cons, <- H. simpl. rewrite (fixed_value c Hc). apply Qplus_inj_r, Qmult_comp; [easy |].
  induction m as [|y m IHm]; simpl; [| rewrite IHm]; reflexivity.
Qed.

Section Approximation.
Variable point : factor -> Q.
Hypothesis Hpoint : forall y, 0 <= point y.

Definition approximates (b : bounds) (A : number) : Prop :=
  0 <= eval point (lower b) <= lo A /\
  forall U random, upper b = Some (U, random) -> within_upper A (eval point U) random.

Section Polynomial.
Variables (symbolic : factor -> bounds) (env : factor -> number).
Hypothesis Henv : forall y, approximates (symbolic y) (env y).
Let uppers (y : factor) : Q := eval point (upper_polynomial (symbolic y)).

Lemma lower_approximates p : is_nonneg p = true ->
  0 <= eval point (polynomial_lower symbolic p) <= lo (of_polynomial env p).
Proof using Henv.
  intros Hp. unfold polynomial_lower. rewrite eval_compose, lo_of_polynomial by assumption.
  split; [apply eval_nonneg | apply eval_mono]; try assumption; intros; apply Henv.
Qed.

Lemma off_vanishes m : existsb (is_off symbolic) m = true -> vanishes (of_monomial env m).
Proof using Henv.
  induction m as [|y m IH]; [easy |]. intros [H | H]%orb_true_iff; apply times_vanishes; [left | auto].
  destruct y as [| n]; [easy |]. unfold is_off, sure_upper in H.
  destruct (upper (symbolic (Atom n))) as [[[|] [|]] |] eqn:E; try easy.
  now apply Henv, within_sure in E as [].
Qed.

Lemma monomial_approximates m : forall random, random_in_monomial symbolic m = Some random ->
  within_upper (of_monomial env m) (eval_monomial uppers m) random.
Proof using Henv.
  induction m as [|y m IH]; cbn [random_in_monomial]; intros random H.
  { split; [easy | intros k; simpl; lia]. }
  destruct (upper (symbolic y)) as [[U here] |] eqn:E; [| easy].
  destruct (random_in_monomial symbolic m) as [rest |]; [| easy].
  destruct (existsb _ here) eqn:Hapart; [easy |]. injection H as <-.
  destruct (IH rest eq_refl) as [Hup Hdegree], (proj2 (Henv y) U here E) as [Hup' Hdegree']. split.
  - apply times_le; auto using up_nonneg. unfold uppers, upper_polynomial. now rewrite E.
  - intros k. eapply Nat.le_trans; [apply times_degree |]. rewrite mem_app.
    specialize (Hdegree k). specialize (Hdegree' k).
    change (degree (_ m) k) with (degree (of_monomial env m) k).
    destruct (mem k here) eqn:Hhere, (mem k rest) eqn:Hrest; cbn [orb] in *; try lia.
    rewrite (proj2 (existsb_exists _ _)) in Hapart; [easy |]. exists k. now rewrite <- mem_in.
Qed.

Lemma live_approximates p : is_nonneg p = true ->
  let live := filter (fun b => negb (existsb (is_off symbolic) (fst b))) p in
  forall random, random_in symbolic live = Some random ->
  within_upper (of_polynomial env p) (eval uppers live) random.
Proof using Henv.
  induction p as [|[m c] p IH]; [intros _ live random _; split; [easy | intros k; simpl; lia] |].
  intros [Hc%Qle_bool_iff Hp]%andb_true_iff. specialize (IH Hp). cbn [filter fst].
  change (of_polynomial env ((m, c) :: p))
    with (plus (times (fixed c) (of_monomial env m)) (of_polynomial env p)).
  destruct (existsb _ m) eqn:Hoff; cbn [negb random_in]; intros random H.
  - destruct (IH random H) as [Hup Hdegree].
    destruct (times_vanishes (fixed c) _ (or_intror (off_vanishes m Hoff))) as [Hcertain Hzero].
    split; cbn [up degree plus]; [lra |]. intros k. rewrite Hcertain. apply Hdegree.
  - destruct (random_in_monomial symbolic m) as [here |] eqn:Hm; [| easy]. cbv zeta in IH.
    destruct (random_in symbolic _) as [rest |]; [injection H as <- | easy].
    destruct (IH rest eq_refl) as [Hup Hdegree], (monomial_approximates m here Hm) as [Hup' Hdegree'].
    split; [rewrite eval_cons; simpl; rewrite (fixed_value c Hc); apply Qplus_le_compat; [nra | easy] |].
    intros k. cbn [degree plus]. pose proof (times_degree (fixed c) (of_monomial env m) k) as H.
    change (degree (fixed c) k) with O in H. specialize (Hdegree k). specialize (Hdegree' k).
    rewrite mem_app. destruct (mem k rest) eqn:Hrest, (mem k here) eqn:Hhere;
      rewrite ?orb_true_r; cbv iota in *; try lia.
    rewrite (proj2 (mem_in _ _)); [cbn [orb]; lia |]. apply filter_In. now rewrite Hrest, <- mem_in.
Qed.

Lemma upper_approximates p U random : is_nonneg p = true ->
  polynomial_upper symbolic p = Some (U, random) ->
  within_upper (of_polynomial env p) (eval point U) random.
Proof using Henv.
  unfold polynomial_upper. intros Hp. destruct (random_in _ _) as [r |] eqn:E; [| easy].
  intros [= <- <-]. unfold within_upper. rewrite eval_compose. now apply live_approximates.
Qed.

Lemma atom_lower_approximates a : is_nonneg (minuend a) = true -> is_nonneg (subtrahend a) = true ->
  0 <= eval point (atom_lower symbolic a) <= lo (of_atom env a).
Proof using Hpoint Henv.
  intros HP%lower_approximates HM. unfold atom_lower.
  assert (Hzero : 0 <= eval point [] <= lo (of_atom env a)) by (split; [easy | apply lo_nonneg]).
  destruct (polynomial_upper _ _) as [[M [|]] |] eqn:E; try assumption.
  destruct (is_nonneg (subtract _ _)) eqn:Hsign; [clear Hzero | assumption].
  apply (eval_nonneg point Hpoint) in Hsign. rewrite eval_subtract in Hsign.
  apply upper_approximates, within_sure in E as [Hup Hcertain]; [| assumption].
  cbn [lo of_atom compared]. rewrite (proj2 (whether_iff _) Hcertain).
  edestruct gauge_cases as [[H ->] | [H ->]]; [| lra].
  destruct (is_test a); rewrite ?eval_constant, ?eval_subtract; lra.
Qed.

Lemma atom_upper_approximates a U random :
  is_nonneg (minuend a) = true -> is_nonneg (subtrahend a) = true ->
  atom_upper symbolic a = Some (U, random) -> within_upper (of_atom env a) (eval point U) random.
Proof using Hpoint Henv.
  intros HP HM%lower_approximates. unfold atom_upper, of_atom.
  pose proof (fun U random => upper_approximates _ U random HP) as Hupper.
  set (P := of_polynomial env (minuend a)) in *. set (M := of_polynomial env (subtrahend a)) in *.
  assert (Hrandom : (if is_test a then Some (constant 1, []) else polynomial_upper symbolic (minuend a))
    = Some (U, random) -> within_upper (compared (is_test a) P M) (eval point U) random).
  { pose proof (compared_at_most (is_test a) P M) as H. destruct (is_test a).
    - intros [= <- <-]. split; [now rewrite eval_constant | easy].
    - intros [Hup Hdegree]%Hupper. split; [lra | assumption]. }
  destruct (polynomial_upper _ _) as [[P' [|]] |]; try assumption. clear Hrandom. intros [= <- <-].
  destruct (proj1 (within_sure _ _) (Hupper _ _ eq_refl)) as [Hup Hcertain]. apply within_sure.
  split; [| now destruct (is_test a)]. cbn [up compared]. rewrite (proj2 (whether_iff _) Hcertain).
  set (M' := polynomial_lower symbolic (subtrahend a)) in *.
  destruct (is_positive _) eqn:Hsign.
  - apply andb_true_iff in Hsign as [Hsign%(constant_term_le_eval point Hpoint) Hpos%Qlt_bool_iff].
    rewrite eval_subtract in Hsign. rewrite eval_nil. edestruct gauge_cases as [[H ->] | [H ->]]; lra.
  - pose proof (eval_le_positive_part point Hpoint (subtract P' M')) as Hpart.
    assert (0 <= eval point (positive_part (subtract P' M'))).
    { apply (eval_nonneg point Hpoint), forallb_forall. intros [m c] [_ H%Qlt_bool_iff]%filter_In.
      apply Qle_bool_iff. lra. }
    rewrite eval_subtract in Hpart.
    edestruct gauge_cases as [[Hle ->] | [Hlt ->]]; destruct (is_test a); rewrite ?eval_constant; lra.
Qed.
End Polynomial.

Lemma formula_approximates symbolic args l p :
  (forall i j, approximates (factor_bounds symbolic [] (Coordinate i j)) (args i j)) ->
  nonneg_atoms l -> is_nonneg p = true ->
  approximates (formula_bounds l p symbolic) (of_polynomial (of_factor args l) p).
Proof using Hpoint.
  intros Hargs Hl Hp.
  enough (H : forall y, approximates (factor_bounds symbolic (atom_bounds symbolic l) y)
                                     (of_factor args l y)).
  { split; [now apply lower_approximates | intros U random; now apply upper_approximates]. }
  induction l as [|a l IH] using rev_ind; (intros [i j | n]; [apply Hargs |]); [now destruct n |].
  apply Forall_app in Hl as [Hl [Hminuend Hsubtrahend]%Forall_inv]. specialize (IH Hl).
  rewrite of_factor_snoc. cbn [factor_bounds].
  change (atom_bounds symbolic (l ++ [a])) with (in_turn (fun known a =>
    {| lower := atom_lower (factor_bounds symbolic known) a;
       upper := atom_upper (factor_bounds symbolic known) a |}) (l ++ [a])).
  rewrite in_turn_snoc. destruct (n =? length l); [| apply (IH (Atom n))].
  split; [now apply atom_lower_approximates | intros U random; now apply atom_upper_approximates].
Qed.
End Approximation.
