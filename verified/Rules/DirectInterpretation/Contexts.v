(** Under a monotone interpretation, what a rule loses at the root it loses in every context. *)
From Surely Require Import Prelude Base.Polynomials Semantics.TermsOver.
From Surely Require Import Interpretation.Meaning Interpretation.ReadFacts Interpretation.Growth.
From Surely Require Import Interpretation.Polynomial Rules.DirectInterpretation.Check.

(** * A polynomial as a function of one argument *)
Section OneArgument.
Variables (others : factor -> Q) (place : nat).

Definition filled (v : nat -> Q) (y : factor) : Q :=
  match y with Coordinate i j => if i =? place then v j else others y | Atom _ => others y end.

Lemma filled_elsewhere v y : argument_read y <> place -> filled v y = others y.
Proof using. destruct y as [i j |]; simpl; [now intros ->%Nat.eqb_neq | reflexivity]. Qed.

Lemma monomial_elsewhere v m : ~ In place (map argument_read m) ->
  eval_monomial (filled v) m = eval_monomial others m.
Proof using.
  induction m as [|y m IH]; simpl; intros H; [| rewrite IH, filled_elsewhere]; tauto.
Qed.

Lemma expect_multilinear d (value : term -> nat -> Q) p : is_dist d -> multilinear p = true ->
  expect d (fun u => eval (filled (value u)) p) ==
    eval (filled (fun j => expect d (fun u => value u j))) p.
Proof using.
  intros Hd. induction p as [|[m c] p IH]; [intros _; exact (expect_const d 0 Hd) |].
  intros [Hm%distinct_nodup Hp]%andb_true_iff. rewrite eval_cons, <- (IH Hp).
  rewrite (expect_ext d _ (fun u =>
    c * eval_monomial (filled (value u)) m + eval (filled (value u)) p))
    by reflexivity.
  rewrite expect_plus, expect_scale.
  apply Qplus_inj_r, Qmult_comp; [reflexivity |]. clear - Hd Hm. simpl in Hm.
  induction m as [|y m IH]; [exact (expect_const d 1 Hd) |]. apply NoDup_cons_iff in Hm as [Hy Hm].
  simpl. destruct y as [i j | k]; cbn [filled]; [destruct (Nat.eqb_spec i place) as [-> |] |];
    try now rewrite expect_scale, IH.
  rewrite monomial_elsewhere, Qmult_comm, <- expect_scale by assumption.
  apply expect_ext. intros. rewrite monomial_elsewhere by assumption. ring.
Qed.

Hypothesis others_nonneg : forall y, 0 <= others y.

Lemma filled_mono v w p : is_nonneg p = true -> (forall j, 0 <= v j <= w j) ->
  eval (filled v) p <= eval (filled w) p.
Proof using others_nonneg.
  intros Hp H. apply eval_mono; [assumption | intros [i j | k] | intros [i j | k] _]; simpl;
    try destruct (i =? place); auto using Qle_refl; apply H.
Qed.

Lemma filled_gap v w p : is_nonneg p = true -> passes_gap p place = true ->
  (forall j, 0 <= v j <= w j) -> w O - v O + eval (filled v) p <= eval (filled w) p.
Proof using others_nonneg.
  intros Hp ([[|y [|]] c] & (ls & rs & ->)%in_split & Hc)%existsb_exists H; try easy.
  apply andb_true_iff in Hc as [->%factor_eqb_eq Hc%Qle_bool_iff]. unfold is_nonneg in Hp.
  rewrite forallb_app in Hp. apply andb_true_iff in Hp as [Hls [_ Hrs]%andb_true_iff].
  apply (filled_mono v w) in Hls, Hrs; try assumption. unfold eval in *. rewrite !sum_app. simpl.
  rewrite Nat.eqb_refl. specialize (H O). unfold monomial in *. nra.
Qed.
End OneArgument.

Lemma argument_point_filled value ls t u rs y : argument_point value (ls ++ u :: rs) y =
  filled (argument_point value (ls ++ t :: rs)) (length ls) (value u) y.
Proof.
  destruct y as [i j |]; [| reflexivity]. simpl. revert i.
  induction ls as [|a ls IH]; intros [|i]; simpl; auto.
Qed.

(** * Monotone interpretations *)

Record monotone (st : state) (I : interpretation) : Prop := {
  monotone_wf : wf_interpretation st I;
  monotone_linear : is_certain st = true \/
    forall f j, (f < length (arities st))%nat -> multilinear (data_of I f j) = true;
  monotone_gap : forall f i, (i < arity_of st f)%nat -> passes_gap (data_of I f 0) i = true }.

Lemma in_declared st f : In f (declared st) <-> (f < length (arities st))%nat.
Proof. unfold declared. rewrite in_seq. lia. Qed.

Lemma read_monotone_ok st given I : read_monotone st given = Ok I -> monotone st I.
Proof.
  unfold read_monotone. intros H. required H as _. required H as _. passed H as M HM.
  required H as _. required H as Hlinear%orb_true_iff. required H as Hgap. injection H as <-.
  rewrite forallb_forall in Hgap, Hlinear. split.
  - now apply read_interpretation_wf with given.
  - destruct Hlinear as [H | H]; [now left | right]. intros f j Hf%in_declared%H.
    unfold data_of, data_at.
    destruct (nth_in_or_default j (data (meaning_of M f)) []) as [Hin | ->]; [| reflexivity].
    now apply (proj1 (forallb_forall _ _) Hf).
  - intros f i Hi. refine (proj1 (forallb_forall _ _) (Hgap f _) i _); [| apply in_seq; lia].
    apply in_declared, Nat.nle_gt. intros Hf. unfold arity_of in Hi. now rewrite nth_overflow in Hi.
Qed.

Definition direct_value (I : interpretation) : term -> nat -> Q :=
  interpret (data_of I) (fun _ _ => 0).

Section Contexts.
Variables (st : state) (I : interpretation).
Hypothesis HI : monotone st I.
Notation value := (direct_value I).

Lemma data_nonneg f j : is_nonneg (data_of I f j) = true.
Proof using HI.
  now destruct (andb_prop _ _ (data_proper _ _ _ (meanings_wf st I (monotone_wf st I HI) f) j)).
Qed.

Lemma data_beyond f j : (dimension I <= j)%nat -> data_of I f j = [].
Proof using HI.
  intros H. apply nth_overflow.
  now rewrite (data_length _ _ _ (meanings_wf st I (monotone_wf st I HI) f)).
Qed.

Lemma direct_value_nonneg t j : 0 <= value t j.
Proof using HI. apply interpret_nonneg; [apply data_nonneg | easy]. Qed.

Lemma direct_value_beyond t j : (dimension I <= j)%nat -> value t j = 0.
Proof using HI.
  intros H. destruct t; [reflexivity |]. unfold direct_value. simpl. now rewrite data_beyond.
Qed.

(** [t] is at least the mean of [d] in each coordinate, with a gap of [e] in the first. *)
Definition falls_by (e : Q) (t : term) (d : dist) : Prop :=
  (forall j, expect d (fun u => value u j) <= value t j) /\
  e + expect d (fun u => value u O) <= value t O.

Definition instance_point (s : nat -> term) (y : factor) : Q :=
  match y with Coordinate x j => value (s x) j | Atom _ => 0 end.

Lemma vector_of_eval s t :
  forall j, eval (instance_point s) (nth j (vector_of I t) []) == value (subst s t) j.
Proof using HI.
  induction t as [x | f ts IH] using term_induction; intros j; cbn [vector_of subst].
  - destruct (le_lt_dec (dimension I) j) as [Hj | Hj].
    + now rewrite nth_overflow, direct_value_beyond by now rewrite ?map_length, ?seq_length.
    + rewrite nth_error_nth with (x := variable (Coordinate x j)); [now rewrite eval_variable |].
      apply (map_nth_error (fun j => variable (Coordinate x j))).
      now rewrite (nth_error_nth' _ O), seq_nth by now rewrite ?seq_length.
  - set (below := fun y => match y with Coordinate i k => _ | Atom _ => _ end).
    transitivity (eval (instance_point s) (compose below (data_of I f j))).
    { unfold data_of, data_at. generalize (data (meaning_of I f)). intros ps. revert j.
      induction ps as [|p ps IHps]; intros [|j]; simpl; try easy; now rewrite eval_compose. }
    unfold direct_value. rewrite eval_compose, interpret_fun. apply eval_ext.
    intros [i k | k] _; [| reflexivity]. simpl. clear below. revert i.
    induction ts as [|t ts IHts]; intros [|i]; simpl in *; auto; try now destruct k.
    apply IH. now left.
Qed.

Lemma oriented_falls strict l d : is_oriented I strict l d = true ->
  exists e, 0 <= e /\ (strict = true -> 0 < e) /\
  forall s, falls_by e (subst s l) (map_dist (subst s) d).
Proof using HI.
  unfold is_oriented. cbv zeta. rewrite forallb_forall.
  set (gap := fun j => subtract (nth j (vector_of I l) []) (add_all (map
    (fun b => scale (fst b) (nth j (snd b) [])) (map (fun b => (fst b, vector_of I (snd b))) d)))).
  intros H. change (forall j, In j (seq 0 (dimension I)) ->
    (if strict && (j =? 0) then is_positive (gap j) else is_nonneg (gap j)) = true) in H.
  assert (Hgap : forall s j, eval (instance_point s) (gap j) ==
    value (subst s l) j - expect (map_dist (subst s) d) (fun u => value u j)).
  { intros s j. unfold gap.
    rewrite eval_subtract, eval_add_all, vector_of_eval, !sum_map, expect_map.
    apply Qplus_inj_l, Qopp_comp, sum_ext. intros b _. cbn [fst snd].
    now rewrite eval_scale, vector_of_eval. }
  assert (Hweak : forall j, (j < dimension I)%nat -> is_nonneg (gap j) = true).
  { intros j Hj. lapply (H j); [| apply in_seq; lia]. destruct (strict && _); [| easy].
    now intros [Hnonneg _]%andb_true_iff. }
  assert (Hpoint : forall s y, 0 <= instance_point s y)
    by (intros s [|]; [apply direct_value_nonneg | easy]).
  pose proof (dimension_positive st I (monotone_wf st I HI)) as Hd.
  exists (constant_term (gap O)). split; [| split; [| intros s; split]].
  - specialize (Hweak O Hd). destruct (gap O) as [|[[|] c] p]; try easy.
    apply andb_true_iff in Hweak as [Hc _]. now apply Qle_bool_iff.
  - intros ->. lapply (H O); [| apply in_seq; lia]. now intros [_ Hc%Qlt_bool_iff]%andb_true_iff.
  - intros j. destruct (le_lt_dec (dimension I) j) as [Hj | Hj%Hweak%(eval_nonneg _ (Hpoint s))].
    + unfold expect. rewrite sum_zero; [apply direct_value_nonneg |].
      intros b _. rewrite direct_value_beyond by assumption. ring.
    + rewrite Hgap in Hj. lra.
  - pose proof (constant_term_le_eval _ (Hpoint s) _ (Hweak O Hd)) as Hle. rewrite Hgap in Hle. lra.
Qed.

Lemma falls_in_context e f ls t rs d : wf_term st (Fun f (ls ++ t :: rs)) -> is_dist d ->
  (is_certain st = true -> length d = 1%nat) -> falls_by e t d ->
  falls_by e (Fun f (ls ++ t :: rs)) (map_dist (fun u => Fun f (ls ++ u :: rs)) d).
Proof using HI.
  intros Hwf Hd Hsingle [Hweak Hgap]. set (others := argument_point value (ls ++ t :: rs)).
  set (mean := fun j => expect d (fun u => value u j)).
  assert (Hothers : forall y, 0 <= others y)
    by (apply argument_point_nonneg; auto using direct_value_nonneg).
  assert (Hvalue : forall u j,
    value (Fun f (ls ++ u :: rs)) j == eval (filled others (length ls) (value u)) (data_of I f j)).
  { intros u j. unfold direct_value at 1. rewrite interpret_fun. apply eval_ext. intros y _.
    now rewrite (argument_point_filled _ ls t). }
  assert (Hmean : forall j, expect d (fun u => value (Fun f (ls ++ u :: rs)) j) ==
                            eval (filled others (length ls) mean) (data_of I f j)).
  { intros j. rewrite (expect_ext d _ _ (fun _ u _ => Hvalue u j)).
    destruct (monotone_linear st I HI) as [Hone%Hsingle | Hlinear];
      [| apply expect_multilinear; eauto using wf_root].
    destruct d as [|[p u] [|]]; try easy.
    assert (Hu : forall F, expect [(p, u)] F == F u) by exact (fun F => expect_const _ (F u) Hd).
    rewrite Hu. apply eval_ext. intros [i k | k] _; simpl; [destruct (i =? _) |]; try easy.
    unfold mean. now rewrite Hu. }
  assert (Hrange : forall j, 0 <= mean j <= value t j).
  { split; [apply expect_at_least; auto using direct_value_nonneg | apply Hweak]. }
  split; [intros j |]; rewrite expect_map, Hmean, Hvalue; [auto using filled_mono, data_nonneg |].
  eapply Qle_trans; [| apply (filled_gap _ _ Hothers mean); auto using data_nonneg].
  - unfold mean at 2. lra.
  - apply (monotone_gap st I HI). apply wf_fun in Hwf as [Hf _]. unfold arity_of.
    rewrite (nth_error_nth _ _ _ Hf), app_length. simpl. lia.
Qed.

Lemma falls_in_expectation e t i d : wf_system st -> move st t i d -> wf_term st t ->
  (forall s, falls_by e (subst s (lhs (rule_at st i)))
    (map_dist (subst s) (branches (rule_at st i)))) ->
  falls_by e t d.
Proof using HI.
  intros Hwf. induction 1 as [i r s t Hr -> _ | f ls t rs i d Hm IH]; intros Ht H.
  - now rewrite (rule_at_nth _ _ _ Hr) in H.
  - apply falls_in_context; eauto using move_dist, wf_argument, in_elt. clear - Hm.
    unfold is_certain. rewrite forallb_forall. intros H.
    induction Hm; unfold map_dist; rewrite map_length; [| assumption].
    apply Nat.eqb_eq. eauto using nth_error_In.
Qed.

Lemma falls_in_branch e t i d p r :
  move st t i d -> wf_term st t -> In (p, r) (branches (rule_at st i)) ->
  (forall s, falls_by e (subst s (lhs (rule_at st i))) [(1, subst s r)]) ->
  exists u, In (p, u) d /\ falls_by e t [(1, u)].
Proof using HI.
  induction 1 as [i r' s t Hr -> _ | f ls t rs i d Hm IH]; intros Ht Hin H.
  - rewrite (rule_at_nth _ _ _ Hr) in *. exists (subst s r). rewrite in_map_dist. eauto.
  - destruct IH as (u & Hu & Hfalls); eauto using wf_argument, in_elt.
    exists (Fun f (ls ++ u :: rs)). split; [apply in_map_dist; eauto |].
    apply (falls_in_context e f ls t rs [(1, u)]); auto.
    split; [now intros q v [[= <- _] | []] | easy].
Qed.
End Contexts.
