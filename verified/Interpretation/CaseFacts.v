(** The cases of an inequality cover all values, but for those that a joint bound excludes. *)
From Surely Require Import Prelude Base.Polynomials Base.ResultFacts.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Cases Interpretation.Values.

(** * Splits *)

Lemma factor_eqb_refl x : factor_eqb x x = true.
Proof. now apply factor_eqb_eq. Qed.

Lemma eval_then_replace point r x p y : eval point (replaced (then_replace r x p) y) ==
  eval (fun z => eval point (replaced [(x, p)] z)) (replaced r y).
Proof.
  unfold then_replace. set (last := if existsb _ r then [] else [(x, p)]).
  assert (H : existsb (fun e => factor_eqb (fst e) y) r = false ->
              replaced last y = replaced [(x, p)] y).
  { unfold last. intros Hy. destruct (existsb (fun e => factor_eqb (fst e) x) r) eqn:Hx; [| easy].
    simpl. destruct (factor_eqb x y) eqn:E; [| easy]. apply factor_eqb_eq in E as ->.
    now rewrite Hx in Hy. }
  clearbody last. induction r as [|[z q] r IH].
  - change (replaced [] y) with (variable y). rewrite eval_variable. now rewrite <- H.
  - cbn [map app existsb fst] in *. cbn [replaced] in *.
    destruct (factor_eqb z y); [apply eval_compose | auto].
Qed.

Section Splits.
Variable target : factor -> Q.

Definition natural_point (point : factor -> Q) : Prop := forall y, 0 <= point y /\ whole (point y).
(** The target is the image of a point with natural coordinates. *)
Definition hits (r : replacement) : Prop :=
  exists point, natural_point point /\ forall y, eval point (replaced r y) == target y.

Lemma then_replace_hits r x p point q :
  natural_point point -> (forall y, eval point (replaced r y) == target y) -> 0 <= q -> whole q ->
  eval (fun y => if factor_eqb x y then q else point y) p == point x -> hits (then_replace r x p).
Proof using.
  intros Hpoint Hr Hq Hwhole Hp. exists (fun y => if factor_eqb x y then q else point y).
  split; [intros y; now destruct (factor_eqb x y) |]. intros y. rewrite eval_then_replace, <- Hr.
  apply eval_ext. intros z _. cbn [replaced]. destruct (factor_eqb x z) eqn:E.
  - now apply factor_eqb_eq in E as <-.
  - now rewrite eval_variable, E.
Qed.

Lemma split_hits r node halves :
  split_case r node = Ok halves -> hits r -> hits (fst halves) \/ hits (snd halves).
Proof using.
  intros H (point & Hpoint & Hr).
  pose proof (fun x p q => then_replace_hits r x p point q Hpoint Hr) as Hstep.
  destruct node as [|x [|y [|]]]; try easy; cbn [split_case] in H;
    destruct (Hpoint x) as [Hx Hwhole].
  - apply (f_equal (fun r => match r with Ok h => h | _ => halves end)) in H. subst halves.
    destruct (Qlt_le_dec 0 (point x)) as [Hpos%whole_gap | Hzero]; auto using whole_integer.
    + right. apply (Hstep _ _ (point x - 1)); [lra | auto using whole_minus, whole_integer |].
      rewrite eval_add, eval_variable, eval_constant, factor_eqb_refl. ring.
    + left. apply (Hstep _ _ 0); [lra | apply whole_integer | rewrite eval_nil; lra].
  - required H as Hxy%negb_true_iff. destruct (Hpoint y) as [Hy Hwhole'].
    apply (f_equal (fun r => match r with Ok h => h | _ => halves end)) in H. subst halves.
    assert (Hyx : factor_eqb y x = false).
    { apply not_true_iff_false. intros ->%factor_eqb_eq. now rewrite factor_eqb_refl in Hxy. }
    destruct (Qlt_le_dec (point x) (point y)) as [Hlt%whole_gap | Hle]; try assumption.
    + right. apply (Hstep _ _ (point y - point x - 1));
        [lra | auto using whole_minus, whole_integer |].
      rewrite !eval_add, !eval_variable, eval_constant, factor_eqb_refl, Hyx. ring.
    + left. apply (Hstep _ _ (point x - point y)); [lra | now apply whole_minus |].
      rewrite eval_add, !eval_variable, factor_eqb_refl, Hxy. ring.
Qed.

Lemma leaves_hit nodes : forall open leaves,
  leaves_of nodes open = Ok leaves -> Exists hits open -> Exists hits leaves.
Proof using.
  induction nodes as [|node nodes IH]; intros [|r open] leaves H; try easy.
  cbn [leaves_of] in H. intros Hopen%Exists_cons. destruct (is_empty node).
  - passed H as rest Hrest. injection H as <-. destruct Hopen; eauto.
  - passed H as halves Hhalves. apply (IH _ _ H).
    destruct Hopen as [[|]%(split_hits _ _ _ Hhalves) |]; auto.
Qed.
End Splits.

(** * Regions *)

Lemma position_where_nth {A} (test : A -> bool) l : forall i, position_where test l = Some i ->
  exists a, nth_error l i = Some a /\ test a = true.
Proof.
  induction l as [|a l IH]; simpl; intros i H; [easy |]. destruct (test a) eqn:E.
  - injection H as <-. now exists a.
  - destruct (position_where test l) as [k |]; [| easy]. injection H as <-. now apply IH.
Qed.

(** In the case [c] and at [point], the variables have the values that [s] gives them. *)
Record stands_for (I : interpretation) (c : region) (point : factor -> Q) (s : nat -> term) := {
  at_admissible : admissible I point;
  variable_value : forall x j, eval point (of_variable c x j) == val I (s x) j }.

(** Two of the subterms of [right] are calls that a joint bound is about. *)
Record is_pair (st : state) (I : interpretation) (right : list term) (p : named_pair) : Prop := {
  joint_listed : In (pair_joint p) (joints I);
  first_occurs : In (first_call p) (flat_map subterms right);
  second_occurs : In (second_call p) (flat_map subterms right);
  pair_roots : exists ss ts,
    first_call p = Fun (first_symbol (pair_joint p)) ss /\
    second_call p = Fun (second_symbol (pair_joint p)) ts /\
    has_arity I (first_symbol (pair_joint p)) ss = true /\
    has_arity I (second_symbol (pair_joint p)) ts = true;
  shares_data : forall i k, In (i, k) (shared (pair_joint p)) ->
    argument_at (first_call p) i = argument_at (second_call p) k /\
    has_call st (argument_at (first_call p) i) = false }.

Lemma has_root_eq f t : has_root f t = true -> t = Fun f (arguments t).
Proof. destruct t; [easy |]. now intros ->%Nat.eqb_eq. Qed.

Section Cases.
Variables (st : state) (I : interpretation).
Hypothesis HI : wf_interpretation st I.
Hypothesis Hshaped : forall t, has_shape I (val I t).

Lemma read_pair_ok right given p :
  read_pair st I (flat_map subterms right) given = Ok p -> is_pair st I right p.
Proof using.
  unfold read_pair. intros H. passed H as k Hk%pick_at_ok%nth_error_In.
  passed H as s Hs%pick_at_ok%nth_error_In. passed H as t Ht%pick_at_ok%nth_error_In.
  required H as Hroots. required H as Hshared. injection H as <-. split; try assumption; simpl.
  - rewrite !andb_true_iff in Hroots. destruct Hroots as [[[? ?] ?] ?].
    exists (arguments s), (arguments t). auto using has_root_eq.
  - intros i j H%(proj1 (forallb_forall _ _) Hshared).
    now apply andb_true_iff in H as [?%term_eqb_eq ?%negb_true_iff].
Qed.

Lemma unless_excluded_ok c pairs : forall kept, unless_excluded I c pairs = Ok kept ->
  In c kept \/ exists p, In p pairs /\ excludes I c p = Ok true.
Proof using.
  induction pairs as [|p pairs IH]; cbn [unless_excluded]; intros kept H.
  - injection H as <-. now left; left.
  - passed H as [|] Hp; [eauto using in_eq |].
    destruct (IH _ H) as [| (q & Hq & E)]; eauto using in_cons.
Qed.

Lemma everywhere_stands_for s : stands_for I everywhere (with_atoms (fun x => val I (s x)) []) s.
Proof using HI Hshaped.
  split; [split |].
  - apply (with_atoms_nonneg _ []). intros. now apply (val_nonneg st).
  - intros x. apply Hshaped.
  - intros x j. apply eval_variable.
Qed.

Section Named.
Variables (s : nat -> term) (name : term -> nat -> Q).
Hypothesis Hname : forall t j, name t j == 0 \/ exists v, name t j == val I v j.

Lemma some_leaf_covers xs named nodes leaves : analyses I <> [] ->
  leaves_of nodes [[]] = Ok leaves ->
  exists r point, In r leaves /\ stands_for I (region_of xs named r) point s /\
    forall t j p, name_of (region_of xs named r) t j = Some p -> eval point p == name t j.
Proof using HI Hname.
  intros Hcases Hleaves.
  set (vectors := map (fun x => val I (s x)) xs ++ map (fun e => name (fst e)) named).
  set (target := with_atoms (fun i => nth i vectors (val I (s (i - length vectors)%nat))) []).
  assert (Hval : forall t j, 0 <= val I t j /\ whole (val I t j))
    by eauto using val_nonneg, val_whole.
  assert (Hnatural : natural_point target).
  { intros [i j | [|]]; [| split; [easy | apply whole_integer]..]. simpl.
    edestruct (nth_in_or_default i vectors) as [H | ->]; [| apply Hval].
    apply in_app_or in H as [(x & <- & _)%in_map_iff | (e & <- & _)%in_map_iff]; [apply Hval |].
    destruct (Hname (fst e) j) as [E | [v E]]; (split; [rewrite E | apply (whole_eq _ _ E)]);
      [easy | apply whole_integer | apply Hval..]. }
  assert (Hhit : Exists (hits target) leaves).
  { apply (leaves_hit _ _ _ _ Hleaves). constructor. exists target.
    split; [assumption | apply eval_variable]. }
  apply Exists_exists in Hhit as (r & Hr & point & Hpoint & Htarget).
  exists r, point. split; [assumption |]. split; [split; [split |] |].
  - apply Hpoint.
  - intros x. left. now destruct (shapes_unguarded st I HI) as [| [? _]].
  - intros x j. cbn [of_variable region_of]. rewrite Htarget. simpl.
    destruct (position_where _ xs) as [i |] eqn:E.
    + apply position_where_nth in E as (y & Hy & <-%Nat.eqb_eq).
      apply (map_nth_error (fun x => val I (s x))) in Hy.
      unfold vectors. rewrite app_nth1 by (apply nth_error_Some; congruence).
      now rewrite (nth_error_nth _ _ _ Hy).
    + replace (length xs + length named)%nat with (length vectors)
        by (unfold vectors; now rewrite app_length, !map_length).
      now rewrite nth_overflow, Nat.add_comm, Nat.add_sub by lia.
  - intros t j p. cbn [name_of region_of].
    destruct (position_where _ named) as [i |] eqn:E; [| easy].
    intros [= <-]. apply position_where_nth in E as (e & He & [_ <-%term_eqb_eq]%andb_true_iff).
    rewrite Htarget. simpl. unfold vectors at 1.
    rewrite <- (map_length (fun x => val I (s x)) xs), app_nth2_plus.
    now rewrite (nth_error_nth _ _ _ (map_nth_error (fun e => name (fst e)) _ _ He)).
Qed.

Theorem leaves_cover subject left right cs : cases_of st I subject left right = Ok cs ->
  exists c point, stands_for I c point s /\
    (forall t j p, name_of c t j = Some p -> joints I <> [] /\ eval point p == name t j) /\
    (In c cs \/ exists p, is_pair st I right p /\ excludes I c p = Ok true).
Proof using HI Hshaped Hname.
  unfold cases_of. destruct (find _ (analyses I)) as [given |] eqn:Hgiven; intros H.
  2: { injection H as <-. do 2 eexists. split; [apply everywhere_stands_for |].
       split; [easy | now left; left]. }
  cbv zeta in H. set (xs := rev _) in H. passed H as pairs Hpairs. passed H as leaves Hleaves.
  passed H as kept Hkept. injection H as <-.
  assert (Hpair : forall p, In p pairs -> is_pair st I right p).
  { now intros p (? & _ & H%read_pair_ok)%(map_all_source _ _ _ Hpairs). }
  apply (some_leaf_covers xs (names_of pairs)) in Hleaves as (r & point & Hr & Hpoint & Hnames);
    [| intros E; now rewrite E in Hgiven].
  do 2 eexists. split; [exact Hpoint |]. split.
  - intros t j p Hp. split; [| auto]. destruct pairs as [|pair pairs]; [easy |].
    intros E. pose proof (joint_listed _ _ _ _ (Hpair pair (in_eq _ _))) as Hk. now rewrite E in Hk.
  - apply (map_all_image _ _ _ Hkept) in Hr
      as (part & Hpart & [Hc | (p & Hp & E)]%unless_excluded_ok).
    + left. apply in_concat. eauto.
    + eauto.
Qed.
End Named.

(** Without joint bounds nothing is named, and no leaf is excluded. *)
Corollary cases_cover s subject left right cs : joints I = [] ->
  cases_of st I subject left right = Ok cs ->
  exists c point, In c cs /\ stands_for I c point s /\ forall t j, name_of c t j = None.
Proof using HI Hshaped.
  intros Hjoints H.
  apply (leaves_cover s (fun _ _ => 0)) in H as (c & point & Hpoint & Hnames & Hc); [| now left].
  destruct Hc as [Hc | (p & Hp%joint_listed & _)]; [| now rewrite Hjoints in Hp].
  exists c, point. do 2 (split; [assumption |]). intros t j.
  destruct (name_of c t j) eqn:E; [now apply Hnames in E | reflexivity].
Qed.
End Cases.
