(** Under full rewriting, the bounds of an interpretation without atoms hold of the values of
    terminating terms. *)
From Surely Require Import Prelude Base.Polynomials Interpretation.Growth Interpretation.Meaning.
From Surely Require Import Interpretation.Bounds Rewriting.Estimate Rules.CertainTermination.
From Surely Require Import Rules.DependencyPairs.Termination Rules.DependencyPairs.Values.

(** * Formulas without atoms *)

Lemma random_in_bounded of_factor p : random_in of_factor p <> None ->
  forall y, In y (factors p) -> upper (of_factor y) <> None.
Proof.
  induction p as [|[m c] p IH]; simpl; [easy |]. intros H y.
  destruct (random_in_monomial of_factor m) as [here |] eqn:Hm; [| easy].
  destruct (random_in of_factor p); [| easy]. intros [Hy | Hy]%in_app_or; [| now apply IH].
  clear H IH. revert here Hm. induction m as [|z m IHm]; [easy |]. simpl. intros here.
  destruct (upper (of_factor z)) as [[u random] |] eqn:Hz; [| easy].
  destruct (random_in_monomial of_factor m); [| easy].
  destruct Hy as [<- | Hy]; [congruence | eauto].
Qed.

Lemma nothing_off args (p : polynomial) :
  filter (fun b => negb (existsb (is_off (factor_bounds args [])) (fst b))) p = p.
Proof.
  induction p as [|[m c] p IH]; [reflexivity |]. simpl. rewrite IH.
  replace (existsb _ m) with false; [reflexivity |]. now induction m as [|[|[|n]] m IHm].
Qed.

Section Formulas.
Variables (x point : factor -> Q) (args : nat -> nat -> bounds) (p : polynomial) (d arity : nat).
Hypothesis Hp : is_proper d arity 0 p = true.

Lemma proper_nonneg : is_nonneg p = true.
Proof using Hp. now apply andb_true_iff in Hp. Qed.

Lemma plain_factor y : In y (factors p) -> exists i j, y = Coordinate i j /\ (i < arity)%nat.
Proof using Hp.
  apply andb_true_iff in Hp as [_ Hrange]. intros Hy%(proj1 (forallb_forall _ _) Hrange).
  destruct y as [i j |]; [| easy]. apply andb_true_iff in Hy as [Hi%Nat.ltb_lt _]. eauto.
Qed.

Lemma lower_of_coordinate i j : lower (factor_bounds args [] (Coordinate i j)) = lower (args i j).
Proof using. simpl. now destruct (upper (args i j)) as [[u [|]] |]. Qed.

Section Lower.
Hypothesis Hpos : forall i j, 0 <= eval x (lower (args i j)).

Lemma factor_lower_nonneg y : 0 <= eval x (lower (factor_bounds args [] y)).
Proof using Hpos. destruct y as [i j | [|n]]; [now rewrite lower_of_coordinate | apply Qle_refl..].
Qed.

Lemma plain_lower_nonneg : 0 <= eval x (formula_lower [] p args).
Proof using Hp Hpos.
  unfold formula_lower, polynomial_lower. rewrite eval_compose.
  apply eval_nonneg; [exact factor_lower_nonneg | exact proper_nonneg].
Qed.

Lemma plain_lower :
  (forall i j, (i < arity)%nat -> eval x (lower (args i j)) <= point (Coordinate i j)) ->
  eval x (formula_lower [] p args) <= eval point p.
Proof using Hp Hpos.
  intros Hle. unfold formula_lower, polynomial_lower. rewrite eval_compose.
  apply eval_mono; [exact proper_nonneg | exact factor_lower_nonneg |].
  intros y (i & j & -> & Hi)%plain_factor. change (atom_bounds args []) with (@nil bounds).
  rewrite lower_of_coordinate. now apply Hle.
Qed.
End Lower.

Lemma plain_upper U random : (forall y, 0 <= point y) ->
  (forall i j u r, (i < arity)%nat -> upper (args i j) = Some (u, r) ->
     point (Coordinate i j) <= eval x u) ->
  formula_upper [] p args = Some (U, random) -> eval point p <= eval x U.
Proof using Hp.
  intros Hpos Hle. unfold formula_upper, polynomial_upper.
  change (atom_bounds args []) with (@nil bounds). rewrite nothing_off.
  destruct (random_in _ p) eqn:E; [intros [= <- _] | easy]. rewrite eval_compose.
  apply eval_mono; [apply proper_nonneg | assumption |]. intros y Hy.
  assert (Hsome : upper (factor_bounds args [] y) <> None) by (apply (random_in_bounded _ p);
    congruence).
  apply plain_factor in Hy as (i & j & -> & Hi). specialize (Hle i j).
  unfold upper_polynomial. simpl in *.
  destruct (upper (args i j)) as [[u [|]] |] eqn:Hu; simpl; rewrite ?Hu in *; now eauto.
Qed.
End Formulas.

(** * Terms *)
Section Terms.
Variables (st : state) (I : interpretation) (value : term -> nat -> Q).
Hypothesis Hwf : wf_state st.
Hypothesis HI : wf_interpretation st I.
Hypothesis Hplain : forall f, atoms (meaning_of I f) = [].
Hypothesis Hvalue : is_value st (fun f => data_at (meaning_of I f)) value.

(** [Q(u)] *)
Definition formula_at (p : polynomial) (u : term) : Q := eval (argument_point value (arguments u)) p.
(** [val∘σ] *)
Definition point_of (s : nat -> term) (y : factor) : Q :=
  match y with Coordinate x j => value (s x) j | Atom _ => 0 end.
Definition is_formula_for (t : term) (p : polynomial) : Prop :=
  is_proper (dimension I) (length (arguments t)) 0 p = true.

Lemma point_of_nonneg s y : 0 <= point_of s y.
Proof using Hvalue. destruct y; [apply Hvalue | apply Qle_refl]. Qed.

Lemma plain_meaning f ts : nth_error (arities st) f = Some (length ts) ->
  let m := meaning_of I f in
  (forall j, is_formula_for (Fun f ts) (data_at m j)) /\
  (forall j p, result_at m j = Some p -> is_formula_for (Fun f ts) p) /\
  is_formula_for (Fun f ts) (annotated m).
Proof using HI Hplain.
  intros Hf. destruct (meanings_wf st I HI f) as [_ _ _ Hdata Hresult Hannotated].
  unfold arity_of in *. now rewrite (nth_error_nth _ _ _ Hf), Hplain in *.
Qed.

Lemma has_arity_declared f ts :
  has_arity I f ts = true -> nth_error (arities st) f = Some (length ts).
Proof using HI.
  unfold has_arity. rewrite (signature_is st I HI). destruct (nth_error _ f); [| easy].
  now intros ->%Nat.eqb_eq.
Qed.

Lemma instance_point s ts i j : (i < length ts)%nat ->
  argument_point value (map (subst s) ts) (Coordinate i j) = value (subst s (nth i ts (Var 0))) j.
Proof using. intros Hi. simpl. now rewrite nth_error_map, (nth_error_nth' ts (Var 0) Hi). Qed.

Lemma left_side_bound s f ts p : is_formula_for (Fun f ts) p ->
  arguments_end st (subst s (Fun f ts)) ->
  eval (point_of s) (lower (applied I everywhere LeftSide p (Fun f ts))) <=
  formula_at p (subst s (Fun f ts)).
Proof using HI Hplain Hvalue.
  set (Good t j b := 0 <= eval (point_of s) (lower b) /\
    (terminates st (subst s t) -> eval (point_of s) (lower b) <= value (subst s t) j)).
  assert (Hformula : forall g us q args, is_formula_for (Fun g us) q ->
    (forall i k, Good (nth i us (Var 0)) k (args i k)) -> arguments_end st (subst s (Fun g us)) ->
    eval (point_of s) (formula_lower [] q args) <= formula_at q (subst s (Fun g us))).
  { intros g us q args Hq Hargs Hends. apply (plain_lower _ _ _ _ _ _ Hq); [apply Hargs |].
    intros i j Hi. cbn [subst arguments] in *. rewrite instance_point by assumption.
    apply Hargs, (proj1 (Forall_forall _ _) Hends), in_map, nth_In, Hi. }
  intros Hp. unfold applied, root_meaning. rewrite Hplain.
  destruct (bounds_at_induction I everywhere LeftSide Good) with (l := @nil atom) (p := p) (ts := ts)
    as (args & E & Hargs); [| | | cbn [arguments]; rewrite E; now apply Hformula].
  - intros t j. split; [apply Qle_refl | intros _; apply Hvalue].
  - intros x j. unfold Good. cbn [exactly lower everywhere of_variable]. rewrite eval_variable.
    split; [apply point_of_nonneg | intros _; apply Qle_refl].
  - intros g us args j [Hdata _]%has_arity_declared%plain_meaning Hargs.
    unfold Good, root_bounds. rewrite Hplain. split.
    + cbn [lower formula_bounds]. apply (plain_lower_nonneg _ _ _ _ _ (Hdata j)), Hargs.
    + intros Ht. eapply Qle_trans; [| now apply (own_value_le _ _ _ Hvalue)].
      cbn [lower formula_bounds].
      apply (Hformula g us (data_at (meaning_of I g) j) args); auto using terminating_arguments.
Qed.

Definition within_results (u : term) : Prop := forall f ts j p,
  u = Fun f ts -> result_at (meaning_of I f) j = Some p -> value u j <= formula_at p u.

Definition bounds_above (s : nat -> term) (t : term) (j : nat) (b : bounds) : Prop :=
  (forall u, In u (subterms (subst s t)) -> within_results u) ->
  forall U random, upper b = Some (U, random) -> value (subst s t) j <= eval (point_of s) U.

Lemma formula_above s f ts p args U random : is_formula_for (Fun f ts) p ->
  (forall i k, bounds_above s (nth i ts (Var 0)) k (args i k)) ->
  (forall t u, In t ts -> In u (subterms (subst s t)) -> within_results u) ->
  formula_upper [] p args = Some (U, random) ->
  formula_at p (subst s (Fun f ts)) <= eval (point_of s) U.
Proof using Hvalue.
  intros Hp Hargs Hwithin.
  apply (plain_upper _ _ _ _ _ _ Hp); [apply (value_point_nonneg _ _ _ Hvalue) |].
  intros i j u r Hi. cbn [subst arguments] in *. rewrite instance_point by assumption.
  apply Hargs. intros v. apply Hwithin, nth_In, Hi.
Qed.

Lemma variable_above s x j : bounds_above s (Var x) j (exactly (of_variable everywhere x j)).
Proof using. intros _ U random [= <- _]. rewrite eval_variable. apply Qle_refl. Qed.

Lemma root_above s f ts args j : has_arity I f ts = true ->
  (forall i k, bounds_above s (nth i ts (Var 0)) k (args i k)) ->
  bounds_above s (Fun f ts) j (root_bounds I everywhere RightSide f ts args j).
Proof using HI Hplain Hvalue.
  intros (_ & Hresult & _)%has_arity_declared%plain_meaning Hargs Hwithin U random.
  cbn [root_bounds upper everywhere name_of]. unfold result_upper. rewrite Hplain.
  destruct (result_at _ j) as [p |] eqn:Hp; [| easy].
  destruct (formula_upper [] p args) as [[V r] |] eqn:HV; [intros [= <- _] | easy].
  eapply Qle_trans; [exact (Hwithin _ (subterms_self _) f _ j p eq_refl Hp) |].
  apply (formula_above s f ts p args V r); eauto.
  intros t u Ht Hu. apply Hwithin. eapply subterms_argument; [apply in_map, Ht | exact Hu].
Qed.

Hypothesis Hstuck : forall f j p x, result_at (meaning_of I f) j = Some p -> (forall y, 0 <= x y) ->
  eval x (data_at (meaning_of I f) j) <= eval x p.
Hypothesis Hrules : forall r q b j p, In r (rules st) -> In (q, b) (branches r) ->
  result_at (root_meaning I (lhs r)) j = Some p -> exists U random,
  upper (term_bounds I everywhere RightSide b j) = Some (U, random) /\
  forall x, (forall y, 0 <= x y) ->
    eval x U <= eval x (lower (applied I everywhere LeftSide p (lhs r))).

Lemma root_step_within r s q b f us j p : In r (rules st) -> In (q, b) (branches r) ->
  subst s (lhs r) = Fun f us -> arguments_end st (Fun f us) ->
  result_at (meaning_of I f) j = Some p ->
  (forall u, In u (subterms (subst s b)) -> within_results u) ->
  value (subst s b) j <= formula_at p (Fun f us).
Proof using Hwf HI Hplain Hvalue Hrules.
  intros Hr Hb E Hends Hp Hwithin. destruct (wf_rules st Hwf r Hr) as (Hlhs & Hroot & _).
  specialize (Hrules r q b j p Hr Hb). destruct (lhs r) as [y | g ts]; [now destruct (Hroot y) |].
  rewrite <- E in *. injection E as -> _. destruct (Hrules Hp) as (U & random & HU & Hle).
  apply Qle_trans with (eval (point_of s) U).
  - apply (term_bounds_induction I everywhere RightSide (bounds_above s)) with (5 := HU);
      [easy | apply variable_above | apply root_above | assumption].
  - eapply Qle_trans; [apply Hle, point_of_nonneg | apply left_side_bound; [| assumption]].
    now apply (plain_meaning f ts (Hlhs f ts (subterms_self _))) with j.
Qed.

Lemma terminating_within_results u : terminates st u -> within_results u.
Proof using Hwf HI Hplain Hvalue Hstuck Hrules.
  destruct (height_exists st (wf_rules st Hwf)) as [height Hheight].
  induction u as [u IH] using (induction_ltof1 _ height). unfold ltof in IH.
  intros Hu f us j p E Hp. pose proof (terminating_arguments st u Hu) as Hends.
  pose proof (result_proper _ _ _ (meanings_wf st I HI f) j p Hp) as [Hnonneg _]%andb_true_iff.
  apply (value_least _ _ _ Hvalue); [assumption |..].
  - apply eval_nonneg; [apply (value_point_nonneg _ _ _ Hvalue) | assumption].
  - subst u. apply Hstuck; [assumption | apply (value_point_nonneg _ _ _ Hvalue)].
  - intros v Hv. pose proof (Hheight u v Hu (or_intror Hv)) as Hlower.
    pose proof (Acc_inv Hu Hv) as Hterminates. destruct Hv as (i & d & q & Hm & Hv).
    destruct Hm as [i r s t Hr%nth_error_In -> _ | g ls t rs i d Hm];
      apply in_map_dist in Hv as (b & Hb & ->).
    + rewrite E in Hends |- *. apply (root_step_within r s q); try assumption. intros w Hw.
      pose proof (height_of_subterm st height Hheight _ w Hw Hterminates).
      apply IH; [lia | exact (subterm_terminates st _ Hterminates w Hw)].
    + injection E as -> _. eapply Qle_trans; [exact (IH _ Hlower Hterminates f _ j p eq_refl Hp) |].
      apply (inside_value_le _ _ _ Hvalue); try assumption.
      exists f, (ls ++ t :: rs), (ls ++ b :: rs). repeat split.
      assert (Hsame : forall l, Forall2 (reaches st) l l) by (induction l; auto using reaches_refl).
      apply Forall2_app; [| constructor]; eauto using reaches_move.
Qed.

Lemma call_bound s f ts p U random : is_formula_for (Fun f ts) p ->
  arguments_end st (subst s (Fun f ts)) ->
  upper (applied I everywhere RightSide p (Fun f ts)) = Some (U, random) ->
  formula_at p (subst s (Fun f ts)) <= eval (point_of s) U.
Proof using Hwf HI Hplain Hvalue Hstuck Hrules.
  intros Hp Hends. unfold applied, root_meaning. rewrite Hplain. cbn [arguments].
  destruct (bounds_at_induction I everywhere RightSide (bounds_above s))
    with (l := @nil atom) (p := p) (ts := ts) as (args & -> & Hargs);
    [easy | apply variable_above | apply root_above |].
  apply formula_above; try assumption. intros t u Ht Hu. apply terminating_within_results.
  apply (subterm_terminates st (subst s t)), Hu. now apply (proj1 (Forall_forall _ _) Hends), in_map.
Qed.
End Terms.
