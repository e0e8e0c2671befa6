(** Replays the tree of a round on shapes. The system can then follow it on terms. *)
From Surely Require Import Prelude Base.Polynomials Semantics.Contexts Rules.LowerBound.Program.
From Surely Require Import Rules.LowerBound.Counters Rules.LowerBound.Towers
  Rules.LowerBound.Merging.
From Surely Require Import Rules.LowerBound.Steps Rules.LowerBound.States Rules.LowerBound.Copies.

Notation nodes := (list GivenLowerBound.tree_node).

(** Takes a subtree for each outcome off the nodes. *)
Definition grow_all {T} (grow : shape -> nodes -> result (T * nodes)) :=
  fix go (outcomes : list (Q * shape)) (given : nodes) : result (list (Q * T) * nodes) :=
  match outcomes with
  | [] => Ok ([], given)
  | (p, a) :: others =>
      do (t, middle) <- grow a given; do (ts, rest) <- go others middle; Ok ((p, t) :: ts, rest)
  end.

Lemma grow_all_ok {T} grow outcomes : forall given (bs : list (Q * T)) rest,
  grow_all grow outcomes given = Ok (bs, rest) ->
  Forall2 (fun o b => fst b = fst o /\ exists l l', grow (snd o) l = Ok (snd b, l')) outcomes bs.
Proof.
  induction outcomes as [|[p a] others IH]; simpl; intros given bs rest H;
    [now injection H as <- _ |].
  passed H as [t middle] Ht. passed H as [ts last] Hts%IH. injection H as <- _.
  constructor; simpl; eauto.
Qed.

Section Rounds.
Variables (c : setting) (states : list template).

(** Takes a copy for its result or, if its state has none, for an unknown. *)
Definition play (a : shape) (position : list nat) (s : template) values : result shape :=
  do p <- shape_at c s values (body s);
  do (b, plug) <- focus c position a;
  do found <- need (match_from p b []) "a term is no copy of its state";
  require negb (is_innermost c) || evaluates s || forallb (fun f => surely_normal c (snd f)) found
    otherwise "a wildcard may hold a redex";
  do goal <- outcome_at c s values;
  Ok (plug match goal with Some g => refill (filling found) g | None => Anything end).

(** Takes one tree off the nodes. Its leaves must be the [goal], if there is one. *)
Fixpoint grow (count : nat) (goal : option shape) (fuel : nat) (unmerged : shape) (given : nodes)
    : result (tree instance * nodes) :=
  match fuel, given with
  | S fuel', node :: rest =>
      let a := merged c unmerged in
      match node with
      | GivenLowerBound.Leaf =>
          require match goal with Some g => same a g | None => true end
            otherwise "a leaf is not the result";
          Ok (Leaf, rest)
      | GivenLowerBound.Step position i =>
          do outcomes <- step_at c a position i;
          do (bs, last) <- grow_all (grow count goal fuel') outcomes rest;
          Ok (Step (negb (is_free (rule_at c i))) bs, last)
      | GivenLowerBound.Copy position i =>
          do (s, values) <- read_instance c states count i;
          do b <- play a position s values;
          do (next, last) <- grow count goal fuel' b rest;
          Ok (Copy i next, last)
      end
  | _, _ => Rejected "the tree lacks a branch"
  end.

Definition replay_round (s : template) values (given : nodes) : result (tree instance) :=
  do a <- with_towers c (towers s) values (body s);
  do goal <- outcome_at c s values;
  do (t, rest) <- grow (GivenLowerBound.counters s) goal (length given) a given;
  require is_empty rest otherwise "the tree has too many nodes";
  Ok t.

Hypothesis Hc : wf_setting c.

Lemma grow_proper {B} (f : instance -> B) count goal fuel : forall a given t rest,
  grow count goal fuel a given = Ok (t, rest) -> proper (map_tree f t).
Proof using Hc.
  induction fuel as [|fuel IH]; intros a [|[position i | position i |] given] t rest H;
    try discriminate; cbn [grow] in H.
  - passed H as outcomes [Hsum Hpos]%(step_chances c Hc). passed H as [bs last] Hbs%grow_all_ok.
    injection H as <- _. cbn [map_tree]. set (bs' := map _ bs).
    enough (sum fst bs' == sum fst outcomes /\ forall p u, In (p, u) bs' -> 0 < p /\ proper u)
      as [E Hall] by (constructor; [now rewrite E | apply Hall..]).
    clear Hsum. subst bs'. induction Hbs as [|o b os bs (E & l & l' & Hb) _ IHbs]; [easy |].
    destruct IHbs as [Esum Hall]; [simpl in Hpos; auto |]. simpl. rewrite E, Esum.
    split; [reflexivity |]. intros p u [[= <- <-] | Hu]; [| auto]. simpl in Hpos. eauto.
  - passed H as [s values] _. passed H as b _. passed H as [next last] Hnext. injection H as <- _.
    constructor. eauto.
  - required H as _. injection H as <- _. constructor.
Qed.

Lemma round_proper_at {B} (f : instance -> B) s values given t :
  replay_round s values given = Ok t -> proper (map_tree f t).
Proof using Hc.
  unfold replay_round. intros H. passed H as a _. passed H as goal _. passed H as [t' rest] Ht.
  required H as _. injection H as <-. exact (grow_proper _ _ _ _ _ _ _ _ Ht).
Qed.

(** * Following a tree *)

Variable first : template.
Hypothesis Hstates : forall k, wf_template c (state_of states first k).
Notation state_of := (state_of states first).

Definition copy_term (k : numbered) (fillings : nat -> term) : term :=
  subst fillings (term_at c (state_of k) (snd k)).

(** A finished play of the copy may leave [u]. *)
Definition may_leave (k : numbered) (fillings : nat -> term) (u : term) : Prop :=
  forall r, outcome (state_of k) = Some r ->
    u = subst fillings (expand c (towers (state_of k)) (snd k) r).

(** From [t] the system can follow the tree, and a term at a leaf meets [Post]. *)
Inductive follows (Post : term -> Prop) : tree numbered -> term -> Prop :=
| follows_leaf t : Post t -> follows Post Leaf t
| follows_step bs t i d : move c t i d ->
    Forall2 (fun b o => fst b = fst o /\ follows Post (snd b) (snd o)) bs d ->
    follows Post (Step (negb (is_free (rule_at c i))) bs) t
| follows_copy k next K fillings : is_context c K ->
    evaluates (state_of k) = true \/ evaluated c fillings ->
    (forall u, may_leave k fillings u -> follows Post next (K u)) ->
    follows Post (Copy k next) (K (copy_term k fillings)).

Lemma fillings_normal env s found s' : binds c env s found s' -> evaluated c s ->
  negb (is_innermost c) || forallb (fun f => surely_normal c (snd f)) found = true ->
  evaluated c s'.
Proof using Hc.
  intros Hs' Hs H Hinner x. rewrite Hinner in H. simpl in H.
  apply (surely_normal_sound c Hc env s (Hs Hinner) _ _ (Hs' x)). unfold filling. clear Hs'.
  induction found as [|[y a] found IH]; [reflexivity |]. apply andb_true_iff in H as [Ha H].
  simpl. destruct (y =? x); auto.
Qed.

Lemma play_sound env s k values a position b t : play a position (state_of k) values = Ok b ->
  gives (bases c) env values (snd k) -> evaluated c s -> denotes c env s a t ->
  exists K fillings, is_context c K /\ t = K (copy_term k fillings) /\
    (evaluates (state_of k) = true \/ evaluated c fillings) /\
    forall u, may_leave k fillings u -> denotes c env s b (K u).
Proof using Hc Hstates.
  unfold play. intros H Hgives Hs Ha. passed H as p Hp. passed H as [part plug] Hfocus.
  passed H as found Hfound%need_ok. required H as Hnormal. passed H as goal Hgoal.
  injection H as <-.
  destruct (focus_sound c Hc _ _ _ _ _ _ _ Hfocus Ha) as (K & u & HK & -> & Hu & Hplug).
  destruct (match_sound _ _ _ _ _ _ _ Hfound Hu) as (s' & Hs' & Hpins).
  pose proof (fun t a => shape_at_sound c Hc _ _ _ _ s' t a (Hstates k) Hgives) as Hshape.
  exists K, s'. repeat split; [assumption | | |].
  - f_equal. symmetry. now apply Hpins, Hshape.
  - destruct (evaluates _); [now left | right]. rewrite orb_false_r in Hnormal.
    exact (fillings_normal _ _ _ _ Hs' Hs Hnormal).
  - intros v Hv. apply Hplug. unfold outcome_at, may_leave in *. destruct (outcome _) as [r |].
    + passed Hgoal as g Hg. injection Hgoal as <-. rewrite (Hv r eq_refl).
      now apply (denotes_refill _ _ _ _ _ Hs'), Hshape.
    + injection Hgoal as <-. constructor.
Qed.

Lemma grow_sound env s count goal K (Post : term -> Prop) : evaluated c s -> is_context c K ->
  (forall u, (forall g v, goal = Some g -> denotes c env s g v -> u = v) -> Post (K u)) ->
  forall fuel a given tr rest t, grow count goal fuel a given = Ok (tr, rest) ->
  denotes c env s a t -> follows Post (map_tree (copy_at c env) tr) (K t).
Proof using Hc Hstates.
  intros Hs HK HPost. induction fuel as [|fuel IH];
    intros a [|[position i | position i |] given] tr rest t H Ha%(denotes_merged c Hc);
    try discriminate; cbn [grow] in H.
  - passed H as outcomes Hstep. passed H as [bs last] Hbs%grow_all_ok. injection H as <- _.
    destruct (step_at_sound c Hc _ _ _ _ _ _ _ Hstep Hs Ha) as (d & Hmove%HK & Hd).
    apply (follows_step _ _ _ _ _ Hmove). clear Hmove Hstep. revert d Hd.
    induction Hbs as [|o b os bs (E & l & l' & Hb) _ IHbs]; intros d Hd;
      inversion_clear Hd as [| ? [p u] ? ? [Ep Hu] Hrest]; constructor; [| now apply IHbs].
    simpl in *. split; [congruence | eauto].
  - passed H as [of values] Hi. passed H as b Hb. passed H as [next last] Hnext.
    injection H as <- _.
    apply (read_instance_sound _ _ first _ _ _ _ env) in Hi as [<- Hgives].
    destruct (play_sound _ _ _ _ _ _ _ _ Hb Hgives Hs Ha) as (L & s' & HL & -> & Hready & Hafter).
    apply (follows_copy _ _ _ (fun u => K (L u))); [now apply context_compose | assumption | eauto].
  - required H as Hsame. injection H as <- _. constructor. apply HPost. intros g v ->.
    exact (same_sound _ _ _ _ _ Ha g v Hsame).
Qed.

Theorem replay_round_sound env k values given tr K fillings (Post : term -> Prop) :
  replay_round (state_of k) values given = Ok tr -> gives (bases c) env values (snd k) ->
  evaluated c fillings -> is_context c K -> (forall u, may_leave k fillings u -> Post (K u)) ->
  follows Post (map_tree (copy_at c env) tr) (K (copy_term k fillings)).
Proof using Hc Hstates.
  unfold replay_round. intros H Hgives Hs HK HPost. passed H as a Ha. passed H as goal Hgoal.
  passed H as [t rest] Ht. required H as _. injection H as <-.
  refine (grow_sound env fillings _ _ K Post Hs HK _ _ _ _ _ _ _ Ht _).
  - intros u Hu. apply HPost. intros r Er. unfold outcome_at in Hgoal. rewrite Er in Hgoal.
    passed Hgoal as g Hg. injection Hgoal as <-. apply (Hu g _ eq_refl).
    exact (shape_at_sound c Hc _ _ _ _ _ _ _ (Hstates k) Hgives Hg).
  - exact (with_towers_sound c Hc _ _ _ _ _ (Hstates k) Hgives _ _ Ha).
Qed.

(** * The scheduler *)

Fixpoint runs (stack : list (tree numbered)) (t : term) : Prop :=
  match stack with [] => True | tr :: rest => follows (runs rest) tr t end.

Definition is_followed (k : numbered) (tr : tree numbered) : Prop :=
  forall K fillings (Post : term -> Prop), evaluated c fillings -> is_context c K ->
    (forall u, may_leave k fillings u -> Post (K u)) -> follows Post tr (K (copy_term k fillings)).

(** Either the wildcards of a copy are normal, or a counted step in one of them leaves a copy. *)
Lemma evaluate_wildcards k fillings : evaluates (state_of k) = true ->
  (exists normal, evaluated c normal /\ copy_term k fillings = copy_term k normal) \/
  exists i d, move c (copy_term k fillings) i d /\ is_free (rule_at c i) = false /\
    forall p u, In (p, u) d -> exists after, u = copy_term k after.
Proof using Hc Hstates.
  intros (_ & Hfree & Hlinear)%(may_evaluate c _ (Hstates k)). unfold copy_term.
  specialize (Hlinear (snd k)). set (t := term_at _ _ _) in *.
  destruct (find (fun x => negb (is_normal c (fillings x))) (variables t)) as [x |] eqn:E.
  - right. apply find_some in E as [Hx (i & d & Hmove)%negb_true_iff%progress].
    exists i, (map_dist (fun u => subst (update fillings x u) t) d). repeat split.
    + replace (subst fillings t) with (subst (update fillings x (fillings x)) t).
      * now apply (context_of_variable c fillings x t).
      * apply subst_agree. intros y _. unfold update. destruct (Nat.eqb_spec y x); congruence.
    + apply not_true_iff_false. intros Hi. apply not_true_iff_false in Hfree.
      apply Hfree, existsb_exists. eauto using nth_error_In, move_rule.
    + intros p u (v & _ & ->)%in_map_dist. eauto.
  - left. exists (fun x => if is_normal c (fillings x) then fillings x else Var x). split.
    + intros _ x. destruct (is_normal c (fillings x)) eqn:Ex; [assumption |].
      apply variable_normal, (wf_rules c (wf_problem c Hc)).
    + apply subst_agree. now intros x ->%(find_none _ _ E)%negb_false_iff.
Qed.

Theorem runs_carry_out rounds : (forall k, is_followed k (rounds k)) ->
  carries_out (program_with c states first rounds) c runs.
Proof using Hc Hstates.
  intros Hrounds. split; cbn [runs round program_with].
  - intros stack t H. now inversion H.
  - intros counts bs stack t H. inversion H. eauto.
  - intros k next stack t H. inversion_clear H as [| | ? ? K fillings HK [Hevaluates | Hs] Hnext].
    2: { left. now apply Hrounds. }
    assert (Hany : forall u, follows (runs stack) next (K u)).
    { intros u. apply Hnext. intros r.
      now destruct (may_evaluate c _ (Hstates k) Hevaluates) as [-> _]. }
    destruct (evaluate_wildcards k fillings Hevaluates)
      as [(normal & Hs & ->) | (i & d & Hmove%HK & Hcounted & Hd)]; [left; now apply Hrounds |].
    right. exists i, (map_dist K d). repeat split; try assumption.
    intros p u (v & [after ->]%Hd & ->)%in_map_dist. constructor; auto.
Qed.
End Rounds.
