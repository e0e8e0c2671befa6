(** What the leaves of a round must weigh, for each kind of argument. *)
From Surely Require Import Prelude Base.Polynomials Rules.LowerBound.Program
  Rules.LowerBound.Powers.
From Surely Require Import Rules.LowerBound.Counters Rules.LowerBound.Comparison.
From Surely Require Import Rules.LowerBound.Towers Rules.LowerBound.States Rules.LowerBound.Copies.

Notation argument_kind := GivenLowerBound.argument_kind.
Notation level_of := GivenLowerBound.level.

(** Of a leaf: [C], the number of its children, [W'] and [U']. *)
Record totals := { spent : polynomial; born : nat; weights : polynomial; ceilings : polynomial }.

Definition mean_of (F : totals -> polynomial) (leaves : list (Q * totals)) : polynomial :=
  add_all (map (fun b => scale (fst b) (F (snd b))) leaves).

Section Weights.
Variables (c : setting) (states : list template).
Notation at_least := (at_least (bases c)).
Notation put_in := (put_in (bases c)).

Definition is_below_ceiling (a : argument_kind) (s : template) : bool :=
  at_least (state_ceiling s) [] &&
  match a with
  | Growth | Mean => at_least (state_ceiling s) (state_weight s)
  | Square => at_least (multiply (state_ceiling s) (state_ceiling s)) (state_weight s)
  | Drift => true
  | Escape => at_least (constant 1) (state_weight s)
  end.

(** A copy from a lower level is a cost, and one from the round's own level a child. *)
Fixpoint tally (own : template) (counted : nat) (l : list instance) : result totals :=
  match l with
  | [] => Ok {| spent := constant (Q_of_nat counted); born := 0; weights := []; ceilings := [] |}
  | i :: rest =>
      do t <- tally own counted rest;
      do (s, values) <- read_instance c states (GivenLowerBound.counters own) i;
      do w <- put_in values (state_weight s);
      if level_of s <? level_of own then
        Ok {| spent := add w (spent t); born := born t;
              weights := weights t; ceilings := ceilings t |}
      else
        require level_of s =? level_of own otherwise "a copy has a higher level";
        do u <- put_in values (state_ceiling s);
        Ok {| spent := spent t; born := S (born t);
              weights := add w (weights t); ceilings := add u (ceilings t) |}
  end.

Definition weigh_leaves (own : template) (tr : tree instance) : result (list (Q * totals)) :=
  map_all (fun l => do t <- tally own (steps l) (copies l); Ok (chance l, t)) (paths tr).

Definition is_lower (own : template) (i : instance) : bool :=
  match nth_error states (GivenLowerBound.instance_state i) with
  | Some s => level_of s <? level_of own
  | None => false
  end.

Definition is_near (p q : polynomial) : bool :=
  at_least (constant 1) (subtract p q) && at_least (constant 1) (subtract q p).

Definition gain (w : polynomial) leaves : polynomial := subtract (mean_of weights leaves) w.

(** The conditions of a round that is no stop. It has the weight [w] and the ceiling [u]. *)
Definition is_gentle (a : argument_kind) (w u : polynomial) (leaves : list (Q * totals)) : bool :=
  let each test := forallb (fun b => test (snd b)) leaves in
  match a with
  | Growth | Mean =>
      let paid := mean_of spent leaves in each (fun t => at_least paid (subtract (ceilings t) u))
  | Square => at_least u (mean_of ceilings leaves) &&
      each (fun t => (born t =? 1) && is_near (ceilings t) u)
  | Drift => is_positive (gain w leaves) && each (fun t => is_near (weights t) w)
  | Escape => each (fun t => born t <=? 1)
  end.

Definition check_weights (a : argument_kind) (own : template) values (tr : tree instance)
    : result unit :=
  require forallb (is_lower own) (early_copies tr) otherwise "no counted step comes before a child";
  do leaves <- weigh_leaves own tr;
  do w <- put_in values (state_weight own);
  do u <- put_in values (state_ceiling own);
  require at_least (add match a with Growth => mean_of spent leaves | _ => [] end
                        (mean_of weights leaves)) w otherwise "the weight is not kept";
  require match tr with Leaf => true | _ => is_gentle a w u leaves end
    otherwise "a round changes its weight or its ceiling in a way that the argument forbids";
  Ok tt.

Hypothesis Hc : wf_setting c.
Variable first : template.

Lemma at_least_at env large small :
  at_least large small = true -> value (bases c) env small <= value (bases c) env large.
Proof using Hc. apply at_least_sound, (bases_positive c Hc). Qed.

Section Round.
Variable rounds : numbered -> tree numbered.
Notation P := (program_with c states first rounds).
Variables (k : copy P) (env : nat -> nat).
Notation own := (state_of states first k).
Notation val := (value (bases c) env).

Lemma below_ceiling_sound a : is_below_ceiling a own = true -> 0 <= ceiling k /\ below_ceiling a k.
Proof using Hc.
  intros [Hzero%(at_least_at (snd k)) H]%andb_true_iff. split; [exact Hzero |].
  destruct a; try exact I; apply (at_least_at (snd k)) in H; unfold value in H;
    rewrite ?eval_multiply, ?eval_constant in H; exact H.
Qed.

Record tallied (t : totals) (l : path (copy P)) : Prop := {
  spent_eq : val (spent t) == path_cost k l;
  born_eq : born t = length (children k l);
  weights_eq : val (weights t) == weight_after k l;
  ceilings_eq : val (ceilings t) == ceiling_after k l;
  not_higher : forall j, In j (copies l) -> (level j <= level k)%nat }.

Lemma tally_sound p n l : forall t, tally own n l = Ok t ->
  tallied t {| chance := p; steps := n; copies := map (copy_at c env) l |}.
Proof using.
  induction l as [|i l IH]; cbn [tally map]; intros t H.
  { injection H as <-. split; try easy. unfold value, path_cost. simpl. rewrite eval_constant.
    ring. }
  passed H as t' [Espent Eborn Eweights Eceilings Hlevels]%IH. passed H as [s values] Hi.
  apply (read_instance_sound _ _ first _ _ _ _ env) in Hi as [<- Hgives].
  passed H as w Hw. apply (fun H => put_in_sound _ _ _ _ _ _ H Hgives) in Hw.
  set (j := copy_at c env i : copy P) in *. change (val w == weight j) in Hw.
  change (level_of (state_of states first j)) with (level j) in H.
  change (level_of own) with (level k) in H.
  assert (Hcons : (level j <= level k)%nat ->
    forall j' : copy P, In j' (j :: map (copy_at c env) l) -> (level j' <= level k)%nat).
  { intros Hj j' [<- | Hj']; [assumption | now apply Hlevels]. }
  unfold path_cost, weight_after, ceiling_after, children, lower_copies, value in *.
  destruct (level j <? level k) eqn:Elower.
  - injection H as <-. assert (Hlt := proj1 (Nat.ltb_lt _ _) Elower).
    assert (Eown : level j =? level k = false) by (apply Nat.eqb_neq; lia).
    split; unfold path_cost, weight_after, ceiling_after, children, lower_copies, value;
      cbn [spent born weights ceilings copies steps filter] in *; fold j; rewrite ?Elower, ?Eown;
      try assumption; [| apply Hcons; lia]. rewrite eval_add, Espent, Hw. cbn [sum]. ring.
  - required H as Eown. passed H as u Hu. apply (fun H => put_in_sound _ _ _ _ _ _ H Hgives) in Hu.
    injection H as <-. assert (Heq := proj1 (Nat.eqb_eq _ _) Eown). unfold value in Hu.
    split; unfold path_cost, weight_after, ceiling_after, children, lower_copies, value;
      cbn [spent born weights ceilings copies steps filter] in *; fold j; rewrite ?Elower, ?Eown.
    + assumption.
    + now rewrite Eborn.
    + now rewrite eval_add, Eweights, Hw.
    + now rewrite eval_add, Eceilings, Hu.
    + apply Hcons. lia.
Qed.

Definition weighed (leaves : list (Q * totals)) (ls : list (path (copy P))) : Prop :=
  Forall2 (fun b l => fst b = chance l /\ tallied (snd b) l) leaves ls.

Lemma weigh_leaves_sound tr leaves :
  weigh_leaves own tr = Ok leaves -> weighed leaves (paths (map_tree (copy_at c env) tr)).
Proof using.
  intros H%map_all_ok. unfold weighed. rewrite paths_map_tree.
  induction H as [|l b ls bs Hb _ IH]; constructor; [| assumption].
  passed Hb as t Ht. injection Hb as <-. split; [reflexivity | now apply tally_sound].
Qed.

Variable leaves : list (Q * totals).
Hypothesis Hleaves : weighed leaves (paths (round k)).

Lemma leaf_of l : In l (paths (round k)) -> exists b, In b leaves /\ tallied (snd b) l.
Proof using Hleaves.
  generalize leaves, (paths (round k)), Hleaves.
  induction 1 as [|b l' bs ls [_ Hb] _ IH]; [easy |].
  intros [<- | (b' & Hin & Hb')%IH]; [exists b | exists b']; simpl; auto.
Qed.

Lemma each_leaf test l : forallb (fun b => test (snd b)) leaves = true -> In l (paths (round k)) ->
  exists t, test t = true /\ tallied t l.
Proof using Hleaves. rewrite forallb_forall. intros H (b & Hb%H & Hl)%leaf_of. eauto. Qed.

Lemma mean_of_eq F G :
  (forall t l, tallied t l -> val (F t) == G l) -> val (mean_of F leaves) == average (round k) G.
Proof using Hleaves.
  intros H. unfold value, mean_of, average in *. rewrite eval_add_all, sum_map.
  generalize leaves, (paths (round k)), Hleaves.
  induction 1 as [|b l bs ls [E Hb%H] _ IH]; [reflexivity |]. cbn [sum].
  now rewrite IH, eval_scale, Hb, E.
Qed.

Lemma is_near_sound p q x y : is_near p q = true -> val p == x -> val q == y -> near x y.
Proof using Hc.
  intros [H1%(at_least_at env) H2%(at_least_at env)]%andb_true_iff. unfold value, near in *.
  rewrite eval_subtract, eval_constant in H1, H2. lra.
Qed.

Lemma is_gentle_sound a w u width : is_gentle a w u leaves = true ->
  val w == weight k -> val u == ceiling k ->
  (0 < constant_term (gain w leaves) -> 1 <= Q_of_nat width * constant_term (gain w leaves)) ->
  moves_gently a width k.
Proof using Hc Hleaves.
  intros H Ew Eu Hwidth.
  assert (Hpaid : is_gentle Growth w u leaves = true -> moves_gently Growth width k).
  { intros Heach l Hl.
    destruct (each_leaf (fun t => at_least _ (subtract (ceilings t) u)) l Heach Hl)
      as (t & Hrise%(at_least_at env) & Ht).
    rewrite <- (mean_of_eq _ _ spent_eq), <- (ceilings_eq t l Ht), <- Eu.
    unfold value in *. now rewrite <- eval_subtract. }
  destruct a; [now apply Hpaid.. | | |]; clear Hpaid; cbn [is_gentle moves_gently] in *.
  - apply andb_true_iff in H as [Hmean%(at_least_at env) Heach]. split.
    + now rewrite <- (mean_of_eq _ _ ceilings_eq), <- Eu.
    + intros l Hl.
      destruct (each_leaf (fun t => (born t =? 1) && is_near (ceilings t) u) l Heach Hl)
        as (t & [Hone%Nat.eqb_eq Hnear]%andb_true_iff & Ht).
      rewrite <- (born_eq t l Ht). eauto using is_near_sound, ceilings_eq.
  - apply andb_true_iff in H as [[Hsigns Hpos%Qlt_bool_iff%Hwidth]%andb_true_iff Heach]. split.
    + apply (constant_term_le_eval _ (point_nonneg _ (bases_positive c Hc) env)) in Hsigns.
      unfold gain at 2 in Hsigns. rewrite eval_subtract in Hsigns.
      rewrite <- (mean_of_eq _ _ weights_eq), <- Ew. pose proof (Q_of_nat_nonneg width) as Hn.
      unfold value. clear - Hsigns Hpos Hn. nra.
    + intros l Hl.
      destruct (each_leaf (fun t => is_near (weights t) w) l Heach Hl) as (t & Hnear & Ht).
      eauto using is_near_sound, weights_eq.
  - intros l Hl. destruct (each_leaf (fun t => born t <=? 1) l H Hl) as (t & Hone%Nat.leb_le & Ht).
    now rewrite <- (born_eq t l Ht).
Qed.
End Round.

Lemma children_after_steps {P : program} (k : copy P) width l : In l (paths (round k)) ->
  (forall j, In j (early_copies (round k)) -> (level j < level k)%nat) ->
  (length (copies l) <= width)%nat -> (length (children k l) <= width * steps l)%nat.
Proof using.
  intros Hin Hearly Hwidth. pose proof (copies_early _ _ Hin) as Hl.
  unfold children. destruct (steps l) as [|n].
  - destruct (filter _ _) as [|j js] eqn:E; [apply Nat.le_0_l |]. pose proof (in_eq j js) as Hj.
    rewrite <- E in Hj. apply filter_In in Hj as [Hj%(Hl eq_refl)%Hearly Ej%Nat.eqb_eq]. lia.
  - transitivity (length (copies l)); [clear | lia].
    induction (copies l) as [|j js IH]; simpl; [| destruct (_ =? _); simpl]; lia.
Qed.

(** One width serves all copies in a case. *)
Theorem check_weights_sound a s values tr done : check_weights a s values tr = Ok done ->
  is_below_ceiling a s = true -> eventually (fun width =>
  forall rounds (k : copy (program_with c states first rounds)) env,
    state_of states first k = s -> gives (bases c) env values (snd k) ->
    round k = map_tree (copy_at c env) tr -> proper (round k) -> meets a width k).
Proof using Hc.
  unfold check_weights. intros H Hbelow. required H as Hearly. passed H as leaves Hleaves.
  passed H as w Hw. passed H as u Hu. required H as Hkept. required H as Hgentle.
  set (least := constant_term (gain w leaves)).
  assert (Hgain : eventually (fun width => 0 < least -> 1 <= Q_of_nat width * least)).
  { destruct (Qlt_le_dec 0 least) as [Hpos | Hneg]; [| apply always; intros; lra].
    apply (eventually_mono _ _ (eventually_large 1 least Hpos)). intros; lra. }
  pose proof (eventually_all _ (paths tr) (fun l _ => eventually_from (length (copies l))))
    as Hlong.
  apply (eventually_mono _ _ (eventually_and _ _ Hgain Hlong)). clear Hgain Hlong.
  intros width [Hgain Hlong] rounds k env <- Hgives Eround Hproper.
  apply (weigh_leaves_sound rounds k env) in Hleaves.
  assert (Hweighed : weighed rounds k env leaves (paths (round k))) by now rewrite Eround.
  apply (fun H => put_in_sound _ _ _ _ _ _ H Hgives) in Hw, Hu.
  destruct (below_ceiling_sound rounds k a Hbelow) as [Hzero Hceiling].
  assert (Hlower : forall j, In j (early_copies (round k)) -> (level j < level k)%nat).
  { rewrite Eround. intros j Hj. cbn [copy program_with] in Hj. rewrite early_copies_map_tree in Hj.
    apply in_map_iff in Hj as (i & <- & Hi). apply (proj1 (forallb_forall _ _) Hearly) in Hi.
    unfold is_lower in Hi. destruct (nth_error _ _) eqn:E; [| easy].
    apply (nth_error_nth _ _ first) in E as <-. now apply Nat.ltb_lt. }
  split; try assumption.
  - intros l j (b & _ & Hl)%(leaf_of _ _ _ _ Hweighed). apply Hl.
  - intros l Hl. apply children_after_steps; try assumption.
    rewrite Eround in Hl. cbn [copy program_with] in Hl. rewrite paths_map_tree in Hl.
    apply in_map_iff in Hl as (l' & <- & Hl'). simpl. rewrite map_length. now apply Hlong.
  - apply (at_least_at env) in Hkept. rewrite Hw in Hkept. eapply Qle_trans; [exact Hkept |].
    unfold value. rewrite eval_add. apply Qplus_le_compat; [destruct a; try apply Qle_refl |].
    + rewrite <- (mean_of_eq _ _ _ _ Hweighed _ _ (spent_eq _ _ _)). apply Qle_refl.
    + rewrite <- (mean_of_eq _ _ _ _ Hweighed _ _ (weights_eq _ _ _)). apply Qle_refl.
  - destruct tr; [now left |
      right; exact (is_gentle_sound _ _ _ _ Hweighed _ _ _ _ Hgentle Hw Hu Hgain)..].
Qed.
End Weights.
