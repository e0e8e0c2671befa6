(** A disproof shows its claim. Where docs/rules/disproof.md argues by optional stopping, this proof
    uses a bounded potential of the pending weight. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Semantics.Contexts Semantics.FreshConstant Semantics.Strategies.
From Surely Require Import Semantics.Walks Semantics.Claims Semantics.UnitCosts.
From Surely Require Import Rules.Disproof.Check Rules.Disproof.Copies Rules.Disproof.Rounds.

Lemma read_linear_sound signature flat t : read_linear signature flat = Ok t -> NoDup (variables t).
Proof.
  unfold read_linear. intros H. passed H as u _. required H as Hu%distinct_nodup. congruence.
Qed.

Lemma read_counter_sound st signature given c :
  read_counter st signature (Some given) = Ok c -> wf_counter st c.
Proof.
  destruct given as [given_layer given_base]. unfold read_counter. intros H.
  passed H as l Hl%read_linear_sound. passed H as b Hb%read_linear_sound.
  required H as [_ Hinside%mem_in]%andb_true_iff. required H as Hinert. injection H as <-.
  split; try assumption. intros E. rewrite E in Hinert. now apply andb_true_iff.
Qed.

Lemma read_state_sound st c signature has_counter given s :
  read_state signature has_counter given = Ok s -> (has_counter = true -> wf_counter st c) ->
  wf_template st c s.
Proof.
  unfold read_state. intros H Hc. passed H as t Ht%read_linear_sound. required H as _.
  required H as Hslope%Qle_bool_iff. required H as Hcounter. required H as _.
  required H as Hfloor%orb_true_iff. required H as _. injection H as <-.
  split; try assumption.
  - intros E. rewrite E in Hcounter. apply andb_true_iff in Hcounter as [? ?%mem_in]. auto.
  - now rewrite Nat.eqb_eq, Qle_bool_iff in Hfloor.
Qed.

Lemma Forall2_in_left {A B} (P : A -> B -> Prop) l l' a :
  Forall2 P l l' -> In a l -> exists b, In b l' /\ P a b.
Proof. induction 1; simpl; [easy |]. intros [<- | (b & ? & ?)%IHForall2]; eauto. Qed.

Section Process.
Variables (st : state) (c : counter) (states : list template).
Variable rounds : list (template * list (Q * leaf)).
Hypothesis Hst : wf_state st.
Hypothesis Hcounted : forall r, In r (rules st) -> is_free r = false.
Hypothesis Hstates : forall s, In s states -> wf_template st c s.
Hypothesis Hrounds : forall s, In s states ->
  exists leaves, In (s, leaves) rounds /\ check_round st c states s = Ok leaves.

(** The tree of the start term [K t] has the leaf [good], which survives. *)
Variables (K : term -> term) (t : term) (nodes : list GivenDisproof.tree_node).
Variables (first : list (Q * leaf)) (good : Q * leaf).
Hypothesis HK : is_context st K.
Hypothesis Hstart : start_term st (K t).
Hypothesis Hfirst : walk st c states false nodes [(1, t)] = Ok first.
Hypothesis Hgood : In good first.
Hypothesis Hsurvives : 0 < largest (snd good).

Lemma round_chances s leaves : check_round st c states s = Ok leaves ->
  (forall l, In l leaves -> 0 < fst l) /\ sum fst leaves == 1 /\
  over_leaves leaves (change s) == mean_offset leaves - weight s (floor s) /\
  0 <= over_leaves leaves (change s).
Proof using Hst.
  unfold check_round. intros H. required H as _.
  passed H as found [Hpos Htotal]%(tree_chances _ _ _ Hst).
  required H as _. required H as Hkept%Qle_bool_iff. injection H as ->.
  enough (over_leaves leaves (change s) == mean_offset leaves - weight s (floor s))
    by (repeat split; (assumption || lra)).
  rewrite mean_offset_eq. unfold over_leaves, change.
  rewrite (sum_ext _ (fun l => fst l * leaf_offset (snd l) + - weight s (floor s) * fst l))
    by (intros; ring).
  rewrite sum_plus, sum_scale, Htotal. ring.
Qed.

Lemma changes_bounded : exists b, 0 <= b /\ forall s leaves l,
  In (s, leaves) rounds -> In l leaves -> - b <= change s (snd l) <= b.
Proof using.
  set (extent s (l : Q * leaf) := Qmax (change s (snd l)) (- change s (snd l))).
  exists (maximum (fun r => maximum (extent (fst r)) (snd r)) rounds).
  split; [apply maximum_nonneg |].
  intros s leaves l Hs%(le_maximum (fun r => maximum (extent (fst r)) (snd r))).
  intros [? ?]%(le_maximum (extent s))%Q.max_lub_iff. simpl in Hs. lra.
Qed.

Let promises (f : Q -> Q) (u : term) (v : Q) : Prop := exists W, pending st c states u W /\ v = f W.

Lemma potential_leads price charge f limit : 0 <= charge ->
  (forall r, is_free r = false -> price r = charge) ->
  (forall W, f W <= limit) -> (forall W, W <= 0 -> f W <= 0) ->
  (forall s leaves W, In (s, leaves) rounds -> check_round st c states s = Ok leaves -> 0 < W ->
     f W <= charge + over_leaves leaves (fun l => f (W + change s l)) \/
     f W <= charge + over_leaves leaves (fun l => f (largest l))) ->
  kept st price (promises f) limit /\
  leads st price (promises f) true (K t) (fst good * f (largest (snd good))).
Proof using Hst Hcounted Hstates Hrounds HK Hfirst Hgood.
  intros Hcharge Hprice Hlimit Hnone Hmean. split.
  - intros u v (W & Hu & ->). split; [apply Hlimit |].
    apply (pending_leads st c states Hst Hstates price charge); auto; [intros ? V; now exists V |].
    intros s V (leaves & Hin & Hs)%Hrounds HV. exists leaves.
    destruct (Hmean s leaves V Hin Hs HV); [exists (fun l => V + change s l) | exists largest]; auto.
  - rewrite <- (subst_var t). set (value l := Qmax 0 (f (largest l))).
    apply (leads_le _ _ _ _ _ _ (over_leaves first value)).
    + eapply (tree_leads st c states Hst Hstates price charge) with (m := O);
        try eassumption; auto; [intros _ x; apply variable_normal, Hst | easy |].
      intros l u _ [_ Hu%(pending_in_context _ _ _ K _ _ HK)].
      destruct (Q.max_spec 0 (f (largest (snd l)))) as [[_ E] | [_ E]]; unfold value.
      * apply (leads_promised _ _ _ _ _ (f (largest (snd l)))); [now eexists; eauto | lra].
      * apply leads_nothing. lra.
    + destruct (tree_chances _ _ _ Hst _ _ _ _ Hfirst) as [Hpos _].
      eapply Qle_trans; [| apply le_sum, Hgood].
      * apply Qmult_le_l; [auto | apply Q.le_max_r].
      * intros l Hl%Hpos. apply Qmult_le_0_compat; [lra | apply Q.le_max_l].
Qed.

Lemma good_chance : 0 < fst good.
Proof using Hst Hfirst Hgood. now apply (tree_chances _ _ _ Hst _ _ _ _ Hfirst). Qed.

Theorem fair_not_sast : holds st NonSAST.
Proof using All.
  exists (K t). split; [assumption |]. apply (unbounded_cost_exceeds st _ (wf_rules st Hst)).
  intros q. pose proof good_chance as Hchance. destruct changes_bounded as (b & _ & Hb).
  destruct (fair_walk_potential b _ (q / fst good) Hsurvives)
    as (f & limit & Hlimit & Hnone & Hlarge & Hline).
  destruct (potential_leads unit_price 1 f limit) as [Hkept Hleads]; try easy.
  - unfold unit_price. now intros r ->.
  - intros s leaves W Hin (Hpos & Htotal & _ & Hfair)%round_chances _. left.
    destruct (Hline W) as (a & Ha & Habove).
    assert (Hmean : a * over_leaves leaves (change s) + (f W - 1) <=
                    over_leaves leaves (fun l => f (W + change s l))).
    { apply sum_above_line; [assumption |]. intros l Hl. split; eauto using Qlt_le_weak. }
    pose proof (Qmult_le_0_compat _ _ Ha Hfair). lra.
  - apply (kept_promises_cost st (wf_rules st Hst) _ _ _ _ q Hkept Hleads).
    apply (Qmult_lt_l _ _ _ Hchance) in Hlarge. rewrite Qmult_div_r in Hlarge; lra.
Qed.

Theorem gaining_not_ast :
  (forall r, In r rounds -> gains (fst r) (snd r) = true) -> holds st NonAST.
Proof using All.
  intros Hgains. destruct changes_bounded as (b & Hb0 & Hb).
  destruct (eventually_all (fun r n =>
    1 <= Q_of_nat n * (mean_offset (snd r) - weight (fst r) (floor (fst r)))) rounds) as [n Hn].
  { intros [s leaves] Hgain%Hgains%Qlt_bool_iff. simpl in *.
    destruct (archimedes 1 (mean_offset leaves - weight s (floor s))) as [n Hn]; [lra |].
    exists n. intros m Hm%Q_of_nat_le. clear - Hgain Hn Hm. nra. }
  destruct (drifting_walk_potential b (Q_of_nat (S n)) Hb0)
    as (f & Hlimit & Hnone & Hsome & _ & Hline); [reflexivity |].
  destruct (potential_leads no_price 0 f 1) as [Hkept Hleads]; try easy.
  - intros s leaves W Hin (Hpos & Htotal & E & _)%round_chances HW%Qlt_le_weak. left.
    destruct (Hline W HW) as (a & Ha & Habove).
    assert (Hmean : a * Q_of_nat (S n) * over_leaves leaves (change s) + (f W - a) <=
                    over_leaves leaves (fun l => f (W + change s l))).
    { apply sum_above_line; [assumption |]. intros l Hl. split; eauto using Qlt_le_weak. }
    specialize (Hn _ (S n) Hin (Nat.le_succ_diag_r n)). cbn [fst snd] in Hn. rewrite <- E in Hn.
    apply (Qmult_le_compat_r _ _ a) in Hn; lra.
  - apply (kept_promises_not_ast st (wf_rules st Hst) _ Hkept _ _ Hstart Hleads).
    apply Qmult_lt_0_compat; auto using good_chance.
Qed.

Theorem surviving_not_ast :
  (forall r, In r rounds -> forallb survives (snd r) = true) -> holds st NonAST.
Proof using All.
  intros Hall. set (f W := indicator (Qlt_bool 0 W)).
  assert (Hone : forall W, 0 < W -> f W = 1) by (unfold f; now intros W ->%Qlt_bool_iff).
  destruct (potential_leads no_price 0 f 1) as [Hkept Hleads]; try easy.
  - intros W. apply indicator_range.
  - unfold f, Qlt_bool. now intros W ->%Qle_bool_iff.
  - intros s leaves W Hin%Hall (_ & Htotal & _)%round_chances ->%Hone. right.
    unfold over_leaves. rewrite (sum_ext _ fst); [lra |].
    intros l ->%(proj1 (forallb_forall _ _) Hin)%Qlt_bool_iff%Hone. ring.
  - apply (kept_promises_not_ast st (wf_rules st Hst) _ Hkept _ _ Hstart Hleads).
    rewrite Hone, Qmult_1_r by assumption. apply good_chance.
Qed.
End Process.

Theorem disproof_sound st given shown :
  is_initial st -> check_disproof st given = Ok shown -> holds st (lower_claim shown).
Proof.
  unfold check_disproof. intros Hinitial H. pose proof (proj1 Hinitial) as Hst.
  required H as Hfree. passed H as ? _. passed H as c Hc. passed H as states Hread%map_all_ok.
  passed H as t Hfits%read_term_fits. required H as Hstart. passed H as first Hfirst.
  required H as (good & Hgood & Hsurvives%Qlt_bool_iff)%existsb_exists.
  passed H as rounds Hchecked%map_all_ok. injection H as <-.
  assert (Hcounted : forall r, In r (rules st) -> is_free r = false).
  { intros r Hr. now apply negb_true_iff, (proj1 (forallb_forall _ _) Hfree). }
  assert (Hstates : forall s, In s states -> wf_template st c s).
  { intros s [g Hg]%(forall2_in_right _ _ _ _ Hread). apply (read_state_sound _ _ _ _ _ _ Hg).
    destruct (GivenDisproof.counter given); [eauto using read_counter_sound | discriminate]. }
  assert (Hrounds : forall s, In s states ->
    exists leaves, In (s, leaves) rounds /\ check_round st c states s = Ok leaves).
  { intros s (r & Hr & H)%(Forall2_in_left _ _ _ _ Hchecked). passed H as leaves Hleaves.
    injection H as <-. eauto. }
  pose proof (exchange_is_context st (unused_variable t) (wf_rules st Hst)) as HK.
  eapply exchange_start_term in Hstart;
    [| assumption | | apply unused_variable_absent | exact Hfits].
  2: destruct (GivenDisproof.constant given); auto.
  destruct (_ || _) eqn:E; [| eapply fair_not_sast; eassumption].
  rewrite orb_true_iff, !forallb_forall in E.
  destruct E; [eapply gaining_not_ast | eapply surviving_not_ast]; eassumption.
Qed.

Lemma disproof_shows st given shown :
  check_disproof st given = Ok shown -> shown = NotAst \/ shown = NotSast.
Proof.
  unfold check_disproof. cbv zeta. intros H. repeat first [passed H as ? _ | required H as _].
  injection H as <-. destruct (_ || _); auto.
Qed.
