(** If the joint bounds hold, the values of the names lie in no excluded leaf.
    This is part 4 of Lemma 6 in docs/guards.md. *)
From Surely Require Import Prelude Base.Polynomials Semantics.EvaluationFacts Semantics.Horizon.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Cases Interpretation.CaseFacts Interpretation.Values.
From Surely Require Import Interpretation.ValidityFacts Interpretation.Numeric.
From Surely Require Import Interpretation.Graded Interpretation.Enclosures Interpretation.Arguments.
From Surely Require Import Interpretation.RightSides.

Lemma argument_at_subst s f ts i :
  argument_at (subst s (Fun f ts)) i = subst s (argument_at (Fun f ts) i).
Proof. exact (map_nth (subst s) ts (Fun 0 []) i). Qed.

Lemma joint_formula_nonneg st I k : wf_interpretation st I -> In k (joints I) ->
  nonneg_atoms (joint_atoms k) /\ is_nonneg (joint_bound k) = true.
Proof. now intros HI [H%proper_atoms_nonneg]%(joints_wf st I HI). Qed.

Lemma data_instance_normal st s t : wf_state st -> has_call st t = false ->
  binds_normal_forms st s t -> is_normal st (subst s t) = true.
Proof.
  intros Hst Hdata%not_true_iff_false Hs. apply is_normal_iff.
  intros u [(f & ts & Hf & ->) | (x & Hx%Hs%is_normal_iff & Hu)]%in_subterms_subst; [| auto].
  intros H%is_redex_iff%(redex_has_callable_root _ _ Hst). apply Hdata, existsb_exists. eauto.
Qed.

Section Names.
Variables (st : state) (I : interpretation) (usable : list nat) (n : nat).
Hypothesis Hst : wf_state st.
Hypothesis Hinnermost : is_innermost st = true.
Hypothesis HI : wf_interpretation st I.
Let Hwf := wf_rules st Hst.

(** A tame call of [f] in ANF, with the arguments [vs] and the outcome [v]. *)
Record yields (f : nat) (vs : list term) (v : term) : Prop := {
  yields_arity : has_arity I f vs = true;
  yields_anf : is_anf st (Fun f vs) = true;
  yields_tame : tame st usable (Fun f vs);
  yields_outcome : outcome_by st n (Fun f vs) v }.

(** Part 2. *)
Definition calls_keep_joints : Prop := forall k us vs v w, In k (joints I) ->
  yields (first_symbol k) us v -> yields (second_symbol k) vs w ->
  (forall i i', In (i, i') (shared k) ->
     argument_at (Fun (first_symbol k) us) i = argument_at (Fun (second_symbol k) vs) i') ->
  0 < val I v (joint_coordinate k) -> 0 < val I w (joint_coordinate k) ->
  val I v (joint_coordinate k) + val I w (joint_coordinate k) <=
  formula_value (joint_atoms k) (joint_bound k) (values_of I (us ++ vs)).

Lemma outcome_yielded f ts v : has_arity I f ts = true -> tame st usable (Fun f ts) ->
  outcome_by st n (Fun f ts) v -> exists vs, Forall2 (outcome_by st n) ts vs /\ yields f vs v.
Proof using Hinnermost.
  intros Harity Htame (vs & Hvs & Hv)%outcome_by_result; [| assumption]. exists vs.
  now destruct (result_is_tame_call st I usable f ts vs Harity Htame
                  (outcomes_result st n f _ _ Hvs)) as (? & ? & ?).
Qed.

Variable s : nat -> term.

(** What a right side must meet. The call itself need not be tame. *)
Definition can_evaluate (t : term) : Prop :=
  binds_normal_forms st s t /\ tame_arguments st usable (subst s t).

Lemma can_evaluate_argument f ts t :
  can_evaluate (Fun f ts) -> In t ts -> is_tame_instance st usable s t.
Proof using. intros [Hnormal Htame]. now apply tame_instance_arguments with f. Qed.

Lemma tame_can_evaluate t : is_tame_instance st usable s t -> can_evaluate t.
Proof using. now intros [Hnormal Htame%tame_tame_arguments]. Qed.

Lemma can_evaluate_subterm t u : can_evaluate t -> In u (subterms t) -> can_evaluate u.
Proof using.
  induction t as [x | f ts IH] using term_induction; [now intros H [<- | []] |].
  intros H [-> | (t & Ht & Hu)]%in_subterms_fun; [assumption |].
  eauto using tame_can_evaluate, can_evaluate_argument.
Qed.

Lemma data_argument_stays f ts vs i : can_evaluate (Fun f ts) ->
  has_call st (argument_at (Fun f ts) i) = false ->
  Forall2 (outcome_by st n) (map (subst s) ts) vs ->
  argument_at (Fun f vs) i = subst s (argument_at (Fun f ts) i).
Proof using Hst.
  intros H. pose proof (fun t => can_evaluate_argument f ts t H) as Hts. clear H.
  unfold argument_at. cbn [arguments]. revert vs i.
  induction ts as [|t ts IH]; intros vs i Hdata Hvs; inversion_clear Hvs as [| ? v ? rest Hv Hrest];
    destruct i as [|i]; try reflexivity; cbn [nth] in *; [| auto using in_cons].
  revert Hv. apply outcome_of_normal, data_instance_normal, Hts; auto using in_eq.
Qed.

Hypothesis Hcalls : calls_keep_meanings st I usable n.
Hypothesis Hjoints : calls_keep_joints.

Definition names_peaks (c : region) (point : factor -> Q) : Prop :=
  forall t j p, name_of c t j = Some p -> eval point p == peak st I usable n (subst s t) j.

Section Leaf.
Variables (c : region) (point : factor -> Q).
Hypothesis Hpoint : stands_for I c point s.
Hypothesis Hnames : names_peaks c point.
Let Hbounded := arguments_bounded st I usable n Hwf Hinnermost HI Hcalls c point s
  (point_nonneg _ _ (at_admissible _ _ _ _ Hpoint)) (variable_value _ _ _ _ Hpoint) Hnames.

Lemma peak_within_own_bound f ts j B : can_evaluate (Fun f ts) -> has_arity I f ts = true ->
  own_bound I c (Fun f ts) j = Ok B -> peak st I usable n (subst s (Fun f ts)) j <= eval point B.
Proof using Hst Hinnermost HI Hcalls Hpoint Hnames.
  unfold own_bound. intros Ht Harity H. passed H as p Hp%need_ok. required H as Hsure.
  apply need_sure_ok in H.
  rewrite <- (has_arity_length I f _ _ (map_length (subst s) ts)) in Harity.
  destruct (Hbounded _ p ts (meaning_atoms_nonneg st I HI f)
              (result_formula_nonneg st I HI f j p Hp)
              (fun t => can_evaluate_argument f ts t Ht)) as [[_ Hpos] Heach _].
  destruct (peak_attained st I usable n Hwf (subst s (Fun f ts)) j) as [-> | (Htame & v & Hv & ->)];
    [exact (Hpos _ _ H) |].
  apply (outcome_has_result st I usable n Hinnermost Hcalls f _ j v Harity Htame) in Hv
    as (vs & [_ Hupper]%Heach & Hv & Hkeeps).
  exact (Qle_trans _ _ _ (within_sure_result _ _ _ _ _ _ Hkeeps p v Hp Hsure Hv) (Hupper _ H)).
Qed.

Lemma peaks_within_joint_bound right p B : is_pair st I right p ->
  can_evaluate (first_call p) -> can_evaluate (second_call p) ->
  let k := pair_joint p in
  let x := peak st I usable n (subst s (first_call p)) (joint_coordinate k) in
  let y := peak st I usable n (subst s (second_call p)) (joint_coordinate k) in
  upper (bounds_at I c RightSide (joint_atoms k) (joint_bound k)
           (arguments (first_call p) ++ arguments (second_call p))) = Some (B, []) ->
  0 < x -> 0 < y -> x + y <= eval point B.
Proof using All.
  destruct p as [k first second]. intros [Hk _ _ Hroots Hshared]. cbv zeta.
  cbn [pair_joint first_call second_call] in *. destruct Hroots as (ss & ts & -> & -> & Hf & Hg).
  intros Hfirst Hsecond HB.
  rewrite <- (has_arity_length I _ _ _ (map_length (subst s) _)) in Hf.
  rewrite <- (has_arity_length I _ _ _ (map_length (subst s) _)) in Hg.
  destruct (peak_attained st I usable n Hwf (subst s (Fun (first_symbol k) ss))
               (joint_coordinate k)) as [-> | (Htame & v & Hv & ->)]; [easy |].
  destruct (peak_attained st I usable n Hwf (subst s (Fun (second_symbol k) ts))
               (joint_coordinate k)) as [-> | (Htame' & w & Hw & ->)]; [easy |]. intros Hx Hy.
  apply (outcome_yielded _ _ _ Hf Htame) in Hv as (us & Hus & Hv).
  apply (outcome_yielded _ _ _ Hg Htame') in Hw as (vs & Hvs & Hw).
  eapply Qle_trans; [apply (Hjoints k us vs v w); try assumption |].
  - intros i i' [E Hdata]%Hshared. rewrite (data_argument_stays _ ss us i) by assumption.
    rewrite E in *. now rewrite (data_argument_stays _ ts vs i').
  - destruct (joint_formula_nonneg st I k HI Hk) as [Hatoms Hbound].
    destruct (Hbounded _ _ (ss ++ ts) Hatoms Hbound) as [_ Heach _].
    + intros t [Ht | Ht]%in_app_or; eauto using can_evaluate_argument.
    + apply (Heach (us ++ vs)), HB. rewrite map_app. now apply Forall2_app.
Qed.

Lemma not_excluded right p : is_pair st I right p -> (forall t, In t right -> can_evaluate t) ->
  excludes I c p <> Ok true.
Proof using All.
  intros Hp Hright H. unfold excludes in H. cbv zeta in H. passed H as together HB%need_sure_ok.
  passed H as first Hfirst. passed H as second Hsecond.
  passed H as x Hx%need_ok%Hnames. passed H as y Hy%need_ok%Hnames.
  assert (Hexceeds : forall b, In b [together; first; second] ->
                               eval point b < eval point x + eval point y).
  { intros b Hb. apply (f_equal (fun r => match r with Ok b => b | _ => false end)) in H.
    apply (proj1 (forallb_forall _ _) H), andb_true_iff in Hb as [Hb Hpos%Qlt_bool_iff].
    apply (constant_term_le_eval point) in Hb; [| apply Hpoint].
    rewrite eval_subtract, eval_add in Hb. lra. }
  assert (Hsub : forall u, In u (flat_map subterms right) -> can_evaluate u).
  { intros u (t & Ht & Hu)%in_flat_map. eauto using can_evaluate_subterm. }
  pose proof (Hsub _ (first_occurs _ _ _ _ Hp)) as Hs.
  pose proof (Hsub _ (second_occurs _ _ _ _ Hp)) as Ht.
  pose proof (peaks_within_joint_bound right p together Hp Hs Ht HB) as Hjoint.
  destruct (pair_roots _ _ _ _ Hp) as (ss & ts & E & E' & Hf & Hg). rewrite E, E' in *.
  apply peak_within_own_bound in Hfirst, Hsecond; try assumption.
  pose proof (Hexceeds together ltac:(simpl; auto)). pose proof (Hexceeds first ltac:(simpl; auto)).
  pose proof (Hexceeds second ltac:(simpl; auto)). rewrite <- Hx, <- Hy in *. lra.
Qed.
End Leaf.

Theorem some_case_covers subject left right cs : (forall t, has_shape I (val I t)) ->
  cases_of st I subject left right = Ok cs -> (forall t, In t right -> can_evaluate t) ->
  exists c point, In c cs /\ stands_for I c point s /\ names_peaks c point.
Proof using All.
  intros Hshaped Hcs Hright.
  destruct (leaves_cover st I HI Hshaped s (fun t => peak st I usable n (subst s t)))
    with (2 := Hcs) as (c & point & Hpoint & Hnames & Hc).
  { intros t j. destruct (peak_attained st I usable n Hwf (subst s t) j) as [| (_ & v & _ & E)];
      eauto. }
  assert (Hpeaks : names_peaks c point) by (intros t j p; apply Hnames).
  destruct Hc as [Hc | (p & Hp & E)]; [eauto |].
  now destruct (not_excluded c point Hpoint Hpeaks right p).
Qed.
End Names.
