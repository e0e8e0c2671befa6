(** [eager-data] for cost: the charge of a call is at most a multiple of its effort. *)
From Surely Require Import Prelude Base.Sequences Semantics.Bounds.
From Surely Require Import Semantics.Lasting Semantics.Eager Semantics.Duration.
From Surely Require Import Rules.EagerData.Check Rules.EagerData.Program Rules.EagerData.Values.
From Surely Require Import Rules.EagerData.Redexes Rules.EagerData.Sparing Rules.EagerData.Work.
From Surely Require Import Rules.EagerData.Effort Rules.EagerData.Charge Rules.EagerData.Stuck.
From Surely Require Import Rules.EagerData.Piles.

Lemma sum_at_most {A} (F : A -> Q) l q c : 0 <= q -> Q_of_nat (length l) <= c ->
  (forall a, In a l -> F a <= q) -> sum F l <= c * q.
Proof. intros Hq Hc Hall%sum_le. rewrite sum_const in Hall. nra. Qed.

Lemma branches_bounded (R : system) (F : term -> nat) :
  finally (fun k => forall r p b, In r (rules R) -> In (p, b) (branches r) -> (F b <= k)%nat).
Proof.
  destruct (finally_all (fun b k => (F (snd b) <= k)%nat) (flat_map branches (rules R))) as [c Hc].
  - intros b _. now exists (F (snd b)).
  - exists c. intros k Hk r p b Hr Hb. apply (Hc k Hk (p, b)), in_flat_map. eauto.
Qed.

Section Cost.
Variables (st : state) (control : nat -> bool).
Hypothesis H : setting st control.
Let Hst := program_wf _ _ H.
Let Hwf := wf_rules _ Hst.
Notation prepared := (prepared st control).
Notation work := (work st control).
Notation effort := (effort st control).
Notation charge := (charge st control).
Notation control_calls := (control_calls st control).

Section Steady.
Variables (good : term -> Prop) (added limit c : Q).
Hypothesis Hsteady : steady st control good added limit.
Hypothesis Hpos : 0 <= added /\ 0 <= limit /\ 0 <= c.
Hypothesis Hc : forall r p b, In r (rules st) -> In (p, b) (branches r) ->
  Q_of_nat (length (variables b)) <= c /\ Q_of_nat (length (control_calls b)) <= c.

(** What a call pays for the data steps that it adds to its kept arguments. *)
Let surcharge := c * tries st * limit.
(** The charge for each step, if no kept argument holds more work than [most]. *)
Let fee (most : Q) := c * most + (1 + tries st + c * surcharge).

Definition within_fee (n : nat) : Prop := forall f ts L most, good (Fun f ts) -> 0 <= most ->
  (forall j, is_kept st f j = true -> L j <= most) ->
  charge n (Fun f ts) L <= fee most * effort n (Fun f ts).

Lemma call_within_fee n r s p b v loads most : within_fee n -> In r (rules st) ->
  good (subst s (lhs r)) -> In (p, b) (branches r) -> In v (control_calls b) -> 0 <= most ->
  (forall x, In x (variables b) -> loads x <= most) ->
  charge n (prepared (subst s v)) (at_position (load st control s loads) (arguments v)) <=
  fee most * effort n (prepared (subst s v)) + surcharge.
Proof using Hsteady Hpos.
  intros Hfee Hr Hgood Hb Hv Hmost Hloads. pose proof (tries_nonneg st) as Htries.
  destruct (Hsteady r s p b v Hr Hgood Hb Hv) as (Hnext & Hlimit & Hkept).
  apply in_control_calls in Hv as (Hpart & f & es & -> & _).
  assert (Hmore : 0 <= most + tries st * added) by (clear - Hmost Htries Hpos; nra).
  eapply Qle_trans; [apply (Hfee _ _ _ _ Hnext Hmore) |].
  - intros j Hj. unfold at_position. cbn [arguments].
    destruct (nth_error es j) as [e |] eqn:He; [| assumption].
    destruct (Hkept e) as [Hone%Q_of_nat_le Hsteps]; [now exists f, es, j |]. unfold load.
    enough (Hsum : sum loads (variables e) <= 1 * most) by (clear - Hsum Hsteps Htries; nra).
    apply sum_at_most; try assumption. intros x Hx. apply Hloads, (variables_subterm _ _ Hpart).
    eauto using variable_of_argument, nth_error_In.
  - specialize (Hlimit n). set (e := effort n _) in Hlimit.
    change (fee (most + tries st * added) * e <= fee most * e + surcharge). unfold fee, surcharge.
    assert (Hfactor : 0 <= c * tries st) by now apply Qmult_le_0_compat.
    pose proof (Qmult_le_compat_r _ _ _ Hlimit Hfactor). lra.
Qed.

Lemma always_within_fee n : within_fee n.
Proof using All.
  pose proof (tries_nonneg st) as Htries.
  assert (Hsurcharge : 0 <= surcharge) by now repeat apply Qmult_le_0_compat.
  induction n as [|n IH]; intros f ts L most Hgood Hmost HL; cbn [Charge.charge Effort.effort];
    [lra |].
  pose proof (firing_spec (rules st) (Fun f ts)) as Hfiring.
  destruct (firing _ _) as [[r s] |]; [destruct Hfiring as [Hr E] | lra].
  pose proof (branches_dist st Hwf r Hr) as Hd. rewrite E in Hgood.
  rewrite Qmult_plus_distr_r, Qmult_1_r, <- expect_affine by assumption.
  rewrite <- (Qmult_1_l (expect _ (branch_charge _ _ _ _ _))), <- expect_affine by assumption.
  apply expect_le; [assumption |]. intros p b Hb. set (loads := fun x => L _).
  assert (Hloads : forall x, In x (variables b) -> loads x <= most).
  { intros x Hx. apply HL. destruct (lhs_shape st control H r Hr) as (g & ps & El).
    rewrite El in E |- *. injection E as -> _.
    exact (position_kept _ _ H r g ps p b x Hr El Hb Hx). }
  destruct (Hc r p b Hr Hb) as [Hvariables Hcalls].
  pose proof (sum_at_most _ _ _ _ Hmost Hvariables Hloads) as Hold.
  pose proof (sum_at_most _ _ _ _ Hsurcharge Hcalls (fun _ _ => Qle_refl surcharge)) as Hextra.
  pose proof (sum_le _ _ _ (fun v Hv => call_within_fee n r s p b v loads most IH Hr Hgood Hb Hv
    Hmost Hloads)) as Hnext. rewrite sum_plus, sum_scale in Hnext.
  assert (Hfee : tries st <= fee most) by (unfold fee; clear - Hpos Hmost Hsurcharge; nra).
  pose proof (Qmult_le_compat_r _ _ _ Hfee (new_steps_nonneg st control s b)) as Hnew.
  unfold branch_charge. unfold load at 1. unfold fee at 1. lra.
Qed.

Lemma steady_charge f ts most : good (Fun f ts) -> 0 <= most -> exists q, 0 <= q /\
  forall n L, (forall j, L j <= most) -> charge n (Fun f ts) L <= q * effort n (Fun f ts).
Proof using All.
  intros Hgood Hmost. exists (fee most). split; [| intros; now apply always_within_fee].
  pose proof (tries_nonneg st). assert (0 <= c * most) by now apply Qmult_le_0_compat.
  assert (0 <= c * surcharge) by now repeat apply Qmult_le_0_compat. unfold fee. lra.
Qed.
End Steady.

Hypothesis Hsparing : sparing st control.
Hypothesis Hfinite : forall t, wf_term st t -> exists q, forall n, duration (innermost st) n t <= q.

Lemma settled_steady u : settled st control u ->
  exists good added limit, steady st control good added limit /\ 0 <= added /\ 0 <= limit /\ good u.
Proof using All.
  intros Hu. destruct (slow_piles _ _ Hsparing) as [Hthin%thin_steady | [Hbasic Hselections]].
  { now exists (fun _ => True), 0, 0. }
  destruct (branches_bounded st size) as [c Hc]. set (k := (c + size u)%nat).
  destruct (low_duration st Hst Hbasic (left_linear _ _ Hsparing) (k + k) Hfinite)
    as (q & Hq & Hlimit).
  exists (piled st control k), (Q_of_nat k), (Q_of_nat k * q).
  split; [apply selections_steady; try assumption; apply Hc; lia |].
  do 2 (split; [auto using Q_of_nat_nonneg, Qmult_le_0_compat |]). split; [assumption |].
  intros a (f & es & j & -> & Ha%nth_error_In%(size_argument f) & _).
  apply (low_mono _ _ _ (low_size st Hst a)). lia.
Qed.

Definition finite (F : nat -> Q) : Prop := exists q, forall n, F n <= q.

Lemma finite_sum {A} (F : nat -> A -> Q) l :
  (forall a, In a l -> finite (fun n => F n a)) -> finite (fun n => sum (F n) l).
Proof using.
  induction l as [|a l IH]; intros Hall; [now exists 0 |].
  destruct (Hall a (in_eq _ _)) as [p Hp], IH as [q Hq]; [auto using in_cons |].
  exists (p + q). intros n. exact (Qplus_le_compat _ _ _ _ (Hp n) (Hq n)).
Qed.

Lemma control_cost f ts : hosts st control (Fun f ts) -> control f = true ->
  finite (fun n => sum (work n) ts) -> finite (fun n => worst_cost st unit_price n (Fun f ts)).
Proof using All.
  intros Ht Hf [most Hmost]. pose proof (settled_prepared st control H _ (proj1 Ht)) as Hsettled.
  destruct (settled_steady _ Hsettled) as (good & added & limit & Hsteady & Hadded & Hlimit & Hgood).
  destruct (branches_bounded st (fun b => length (variables b) + length (control_calls b))%nat)
    as [c Hc].
  assert (Hpos : 0 <= most)
    by (eapply Qle_trans; [| apply (Hmost O)]; auto using sum_nonneg, work_nonneg).
  destruct (steady_charge good added limit (Q_of_nat c)) with (4 := Hgood) (5 := Hpos)
    as (q & Hq & Hcharge); auto using Q_of_nat_nonneg.
  { intros r p b Hr Hb. specialize (Hc c (le_n _) r p b Hr Hb). split; apply Q_of_nat_le; lia. }
  destruct (Hfinite _ (prepared_wf st control H _ (proj1 Ht))) as [total Htotal].
  exists (most + q * total). intros n.
  eapply Qle_trans; [now apply (charge_bounds_cost st control H Hsparing n n) |].
  apply Qplus_le_compat; [apply Hmost |]. eapply Qle_trans; [apply Hcharge |].
  - intros j. unfold at_position. destruct (nth_error _ j) as [t |] eqn:Hj; [| assumption].
    eapply Qle_trans; [| apply (Hmost n)]. apply le_sum; eauto using work_nonneg, nth_error_In.
  - destruct (takes_effort st control H n _ Hsettled) as [m Hm]. rewrite !(Qmult_comm q).
    apply Qmult_le_compat_r; [exact (Qle_trans _ _ _ Hm (Htotal m)) | assumption].
Qed.

Lemma finite_work t : hosted st control t -> finite (fun n => work n t).
Proof using All.
  induction t as [x | f ts IH] using term_induction; intros Ht; [now exists 0 |].
  assert (Hparts : finite (fun n => sum (work n) ts))
    by (apply finite_sum; eauto using hosted_part, argument_subterm).
  cbn [Work.work]. destruct (control f) eqn:Hf; [auto using control_cost, hosted_hosts |].
  destruct Hparts as [q Hq]. eexists. intros n. apply Qplus_le_l, Hq.
Qed.

Theorem hosts_cost t : hosts st control t -> finite (fun n => worst_cost st unit_price n t).
Proof using All.
  intros Ht. destruct (is_control control t) eqn:Hroot.
  - destruct t as [| f ts]; [easy |]. apply control_cost, finite_sum; try assumption.
    intros a Ha. now apply finite_work, Ht.
  - apply hosts_hosted in Ht; [| assumption]. destruct (finite_work t Ht) as [q Hq].
    exists q. eauto using Qle_trans, work_bounds_cost.
Qed.
End Cost.
