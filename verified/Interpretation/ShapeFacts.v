(** What holds by cases holds for all values that have shapes, and closed shapes cover all terms. *)
From Surely Require Import Prelude Base.Polynomials Base.Gaps.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Values.

Definition eval_vector (point : factor -> Q) (ps : list polynomial) (k : nat) : Q :=
  eval point (nth k ps []).

Lemma eval_vector_map point point' g ps : (forall p, eval point (g p) == eval point' p) ->
  forall k, eval_vector point (map g ps) k == eval_vector point' ps k.
Proof.
  intros H. induction ps as [|p ps IH]; intros [|k]; try reflexivity; [apply H | apply IH].
Qed.

Lemma eval_apply_shape point v w p : (forall j, eval point (v j) == w j) ->
  eval point (apply_shape v p) == eval (shape_point w) p.
Proof.
  intros H. unfold apply_shape. rewrite eval_compose. apply eval_ext. now intros [] _; simpl.
Qed.

Lemma eval_shape_ext v w p :
  (forall j, v j == w j) -> eval (shape_point v) p == eval (shape_point w) p.
Proof. intros H. apply eval_ext. now intros [i j | n] _; simpl. Qed.

Lemma eval_assign point x S p : (forall j, point (Coordinate x j) ==
    eval (shape_point (fun k => point (Coordinate x k))) (nth j S [])) ->
  eval point (assign x S p) == eval point p.
Proof.
  intros H. unfold assign. rewrite eval_compose. apply eval_ext.
  intros [i j | n] _; [destruct (Nat.eqb_spec i x) as [-> |] |]; try apply eval_variable.
  rewrite H. apply eval_apply_shape. intros k. apply eval_variable.
Qed.

Section Shapes.
Variable I : interpretation.

Section ByCases.
Variables (holds : list polynomial -> bool) (Claim : Q -> (nat -> Q) -> Prop).
Let everywhere_true ps :=
  if_small (fun e => forall point, admissible I point -> Claim e (eval_vector point ps)).
Hypothesis Claim_ext : forall e v w, (forall k, v k == w k) -> Claim e v -> Claim e w.
Hypothesis holds_sound : forall ps, holds ps = true -> everywhere_true ps.

Lemma always_sound ps : always I holds ps = true -> everywhere_true ps.
Proof using Claim_ext holds_sound.
  unfold always. destruct (holds ps) eqn:E; [auto | clear E].
  destruct (is_empty (shapes I)) eqn:Hshapes; [easy |].
  generalize (nodup Nat.eq_dec (map argument_of (flat_map factors ps))). intros open. revert ps.
  induction open as [|x open IH]; intros ps; cbn [by_cases]; destruct (holds ps) eqn:E; auto;
    [easy |].
  destruct (existsb _ _); [| apply IH]. rewrite forallb_forall. intros H.
  apply (if_small_impl _ _ (if_small_all _ _ (fun S HS => IH _ (H S HS)))).
  intros e He point Hpoint.
  destruct (point_shaped I point Hpoint x) as [Hnone | (S & HS & Hx)];
    [now rewrite Hnone in Hshapes |].
  eapply Claim_ext; [| exact (He S HS point Hpoint)]. apply eval_vector_map. auto using eval_assign.
Qed.
End ByCases.

(** [p] is at least [q] for the values of all normal forms. *)
Definition dominates (p q : polynomial) : Prop :=
  forall point, admissible I point -> eval point q <= eval point p.

Lemma at_least_sound p q : at_least I p q = true -> dominates p q.
Proof using.
  intros H. apply (always_sound _ (fun _ v => 0 <= v O)), if_small_gap in H as (_ & _ & H).
  - intros point Hpoint%H. unfold eval_vector in Hpoint. cbn [nth] in Hpoint.
    rewrite eval_subtract in Hpoint. lra.
  - intros _ v w E. now rewrite E.
  - intros ps Hps. apply if_small_always. intros _ point [Hpoint _]. apply eval_nonneg; [easy |].
    destruct ps; [reflexivity | now apply andb_true_iff in Hps].
Qed.

Lemma exceeds_one_sound p qs : exceeds_one I p qs = true -> if_small (fun e =>
  forall point, admissible I point -> exists q, In q qs /\ e + eval point q <= eval point p).
Proof using.
  intros H. apply (always_sound _ (fun e v => exists k, 0 < v k /\ e <= v k)) in H.
  - apply (if_small_impl _ _ H). intros e He point (k & Hpos & Hk)%He. clear H He.
    unfold eval_vector in *. revert k Hpos Hk.
    induction qs as [|q qs IH]; intros [|k] Hpos Hk; try easy; cbn [map nth] in *.
    + exists q. rewrite eval_subtract in Hk. split; [now left | lra].
    + destruct (IH k Hpos Hk) as (q' & Hq' & Hle). eauto using in_cons.
  - intros e v w E [k Hk]. exists k. now rewrite <- E.
  - intros ps (r & (k & _ & <-)%(In_nth _ _ []) & Hr)%existsb_exists.
    apply andb_true_iff in Hr as [Hr Hpos%Qlt_bool_iff].
    eexists. split; [exact Hpos |]. intros e He point [Hpoint _]. exists k.
    apply (constant_term_le_eval point Hpoint) in Hr. unfold eval_vector. unfold polynomial in *.
    lra.
Qed.

Lemma has_shape_ext v w : (forall j, v j == w j) -> has_shape I v -> has_shape I w.
Proof using.
  intros E [H | (S & HS & H)]; [now left | right]. exists S. split; [assumption |].
  intros j. now rewrite <- E, H, (eval_shape_ext v w).
Qed.

Variable st : state.
Hypothesis HI : wf_interpretation st I.

(** [v] has a shape, if it is 0 beyond the dimension. *)
Let shaped (v : nat -> Q) := (forall j, (dimension I <= j)%nat -> v j == 0) -> has_shape I v.

Lemma is_shaped_sound point ps : is_shaped I ps = true -> shaped (eval_vector point ps).
Proof using HI.
  intros (S & HS & H)%existsb_exists Hbeyond. right. exists S. split; [assumption |]. intros j.
  destruct (le_lt_dec (dimension I) j) as [Hj | Hj].
  - rewrite Hbeyond, nth_overflow; try easy. now destruct (shapes_proper st I HI S HS) as [-> _].
  - rewrite forallb_forall in H. specialize (H j (proj2 (in_seq _ 0 _) (conj (Nat.le_0_l j) Hj))).
    unfold eval_vector at 1. rewrite <- (polynomial_eqb_eval point _ _ H).
    now apply eval_apply_shape.
Qed.

Lemma always_shaped point ps : always I (is_shaped I) ps = true -> length ps = dimension I ->
  admissible I point -> has_shape I (eval_vector point ps).
Proof using HI.
  intros H Hlength Hpoint.
  apply (always_sound _ (fun _ => shaped)), if_small_gap in H as (_ & _ & H).
  - apply (H point Hpoint). intros j Hj. unfold eval_vector. now rewrite nth_overflow by lia.
  - intros _ v w E Hv Hw. apply (has_shape_ext v w E), Hv. intros j. rewrite E. apply Hw.
  - intros qs Hqs. apply if_small_always. intros _ ? _. now apply is_shaped_sound.
Qed.

Lemma all_listed f : length (listed I) = length (signature I) -> (f < length (signature I))%nat ->
  In f (listed I).
Proof using HI.
  rewrite (signature_is st I HI). intros Hlength Hf.
  apply (NoDup_length_incl (listed_once st I HI) (l' := seq 0 (length (arities st)))).
  - rewrite seq_length. lia.
  - intros g Hg%(listed_declared st I HI). apply in_seq. lia.
  - apply in_seq. lia.
Qed.

Theorem check_shapes_sound u : check_shapes I = Ok u -> forall t, has_shape I (val I t).
Proof using HI.
  unfold check_shapes. destruct (is_empty (shapes I)) eqn:Hshapes.
  { intros _ t. left. now destruct (shapes I). }
  intros H. required H as Hfirst. required H as Hzero%orb_true_iff. required H as Hdata.
  assert (Hblank : has_shape I (blank I)).
  { eapply has_shape_ext; [| apply (is_shaped_sound (fun _ => 0) _ Hfirst)].
    - apply (eval_vector_map _ (fun _ => 0)). intros p.
      rewrite (eval_apply_shape _ _ (fun _ => 0)) by easy. apply eval_ext. now intros [].
    - intros j Hj. unfold eval_vector. rewrite nth_overflow; [easy |]. rewrite map_length.
      destruct (shapes_proper st I HI (hd [] (shapes I))) as [-> _]; [| assumption].
      destruct (shapes I); [easy | now left]. }
  induction t as [x | f ts IH] using term_induction; [assumption |].
  cbn [val]. destruct (has_arity I f ts) eqn:Harity; [| assumption].
  destruct (in_dec Nat.eq_dec f (listed I)) as [Hf | Hf].
  - apply (always_shaped _ (data (meaning_of I f))).
    + exact (proj1 (forallb_forall _ _) Hdata f Hf).
    + apply (meanings_wf st I HI).
    + split; [apply with_atoms_nonneg, (values_of_nonneg st I HI) |]. intros i.
      change (has_shape I (values_of I ts i)).
      destruct (values_of_cases I ts i) as [-> | (t & Ht & ->)]; auto.
  - destruct Hzero as [Hall%Nat.eqb_eq | Hzero].
    { contradict Hf. apply all_listed, nth_error_Some; [assumption |].
      unfold has_arity in Harity. now destruct (nth_error _ f). }
    eapply has_shape_ext; [| apply (is_shaped_sound (fun _ => 0) _ Hzero); now intros [|]].
    intros j. rewrite (unlisted_default st I HI f Hf).
    unfold data_at. destruct (mem f _); cbn; rewrite nth_repeat; now destruct j.
Qed.
End Shapes.
