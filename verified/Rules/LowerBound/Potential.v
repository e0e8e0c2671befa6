(** A bounded potential of the pending copies of one level bounds their cost from below.
    It takes the place of optional stopping in docs/rules/lower-bound.md. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Rules.LowerBound.Program Rules.LowerBound.Averages.
From Surely Require Import Rules.LowerBound.Stacks Rules.LowerBound.Costs.

(** A potential for the scale [1 / r] loses at the rate [band (r * y)] where the ceilings add up to
    [y]. Over scales that double, these rates add up to at most 4. *)
Definition band (z : Q) : Q := if Qlt_le_dec z 2 then z else 0.

Lemma band_cases z : z < 2 /\ band z == z \/ 2 <= z /\ band z == 0.
Proof. unfold band. destruct (Qlt_le_dec z 2); lra. Qed.

Section Potentials.
Context {P : program}.
Implicit Types (k : copy P) (ks : list (copy P)) (F : list (copy P) -> Q).

Definition costs_weight k : Prop := forall q, q < weight k -> costs [k] q.

(** What a round costs without its children. *)
Definition own_cost k : Q := average (round k) (fun l =>
  Q_of_nat (steps l) + sum (fun j => clip (weight j)) (lower_copies k l)).

Variables (a : GivenLowerBound.argument_kind) (top width : nat).
Hypothesis HP : playable P.
Hypothesis Hmeets : forall k, level k = top -> meets a width k.

Definition at_level ks : Prop := Forall (fun k => level k = top) ks.

Lemma children_at_level k l rest : at_level (k :: rest) -> at_level (children k l ++ rest).
Proof using.
  intros [Hk Hrest]%Forall_cons_iff. apply Forall_app. split; [| assumption].
  apply Forall_forall. now intros j [_ ->%Nat.eqb_eq]%filter_In.
Qed.

Lemma ceilings_nonneg ks : at_level ks -> 0 <= sum ceiling ks.
Proof using Hmeets.
  intros H. apply sum_nonneg. intros k Hk. now apply Hmeets, (proj1 (Forall_forall _ _) H).
Qed.

Lemma own_cost_at_least k n : (forall l, In l (paths (round k)) -> (n <= steps l)%nat) ->
  Q_of_nat n <= own_cost k.
Proof using HP.
  intros H. apply average_at_least; [apply HP |]. intros l Hl%H%Q_of_nat_le.
  pose proof (sum_nonneg _ (lower_copies k l) (fun j _ => clip_nonneg (weight j))). lra.
Qed.

Lemma own_cost_nonneg k : 0 <= own_cost k.
Proof using HP. apply (own_cost_at_least k 0). lia. Qed.

Lemma own_cost_covers k : average (round k) (path_cost k) <= own_cost k.
Proof using HP.
  apply average_le; [apply HP |]. intros l _. apply Qplus_le_r, sum_le. intros j _. apply le_clip.
Qed.

(** In the mean, a round lowers [F] by at most [rate] times its own cost. *)
Record potential (rate F : list (copy P) -> Q) : Prop := {
  potential_bounded : exists limit, forall ks, at_level ks -> F ks <= limit;
  potential_empty : F [] <= 0;
  potential_kept : forall k rest, at_level (k :: rest) -> F (k :: rest) <=
    rate (k :: rest) * own_cost k + average (round k) (fun l => F (children k l ++ rest)) }.

Lemma potential_zero : potential (fun _ => 0) (fun _ => 0).
Proof using HP.
  split; [now exists 0 | easy |]. intros k rest _. rewrite average_const by apply HP. lra.
Qed.

Lemma potential_plus rate rate' F F' : potential rate F -> potential rate' F' ->
  potential (fun ks => rate ks + rate' ks) (fun ks => F ks + F' ks).
Proof using.
  intros [[limit Hlimit] Hempty Hkept] [[limit' Hlimit'] Hempty' Hkept']. split; [| lra |].
  - exists (limit + limit'). auto using Qplus_le_compat.
  - intros k rest H. specialize (Hkept k rest H). specialize (Hkept' k rest H).
    rewrite average_plus. lra.
Qed.

Lemma potential_faster rate rate' F :
  potential rate F -> (forall ks, at_level ks -> rate ks <= rate' ks) -> potential rate' F.
Proof using HP.
  intros [Hlimit Hempty Hkept] Hle. split; [assumption.. |]. intros k rest H.
  apply (Qle_trans _ _ _ (Hkept k rest H)), Qplus_le_l, Qmult_le_compat_r; auto using own_cost_nonneg.
Qed.

Hypothesis Hlower : forall k, (level k < top)%nat -> costs_weight k.

Lemma lower_copies_cost share k l : share < 1 -> level k = top ->
  costs (lower_copies k l) (share * sum (fun j => clip (weight j)) (lower_copies k l)).
Proof using HP Hlower.
  intros Hshare Hk. eapply costs_le; [| rewrite <- sum_scale; apply Qle_refl].
  apply (costs_each HP). intros j [_ Hj%Nat.ltb_lt]%filter_In.
  destruct (Qlt_le_dec 0 (weight j)) as [Hpos | Hneg].
  - apply Hlower; [lia |]. unfold clip. rewrite Q.max_r by lra. clear - Hpos Hshare. nra.
  - apply costs_nothing. unfold clip. rewrite Q.max_l; lra.
Qed.

(** A share [e * rate] of each counted step goes to the potential, and the rest to a [reserve],
    which after [n] steps covers all that is left of the potential. *)
Lemma potential_share rate F limit e : potential (fun _ => rate) F ->
  (forall ks, at_level ks -> F ks <= limit) -> 0 < e -> e * rate < 1 ->
  forall n ks, at_level ks -> forall reserve, 0 <= reserve ->
  e * limit <= reserve + (1 - e * rate) * Q_of_nat n -> costs ks (e * F ks - reserve).
Proof using HP Hmeets Hlower.
  intros [_ Hempty Hkept] Hlimit He Hshare. induction n as [|n IHn].
  { intros ks Hks%Hlimit%(Qmult_le_l _ _ e He) reserve _. change (Q_of_nat 0) with 0.
    intros Hcovered. apply costs_nothing. lra. }
  induction ks as [|k rest IH]; intros Hks reserve Hreserve Hcovered.
  { apply costs_nothing. apply (Qmult_le_l _ _ e He) in Hempty. lra. }
  pose proof (Forall_inv Hks) as Hk. simpl in Hk.
  set (saved (l : path (copy P)) := reserve + (1 - e * rate) * Q_of_nat (steps l)).
  assert (Hafter : forall l, In l (paths (round k)) ->
    costs (children k l ++ rest) (e * F (children k l ++ rest) - saved l)).
  { intros l Hfew%(few_children _ _ _ (Hmeets k Hk)). unfold saved. destruct (steps l) as [|m].
    - destruct (children k l); [| simpl in Hfew; lia]. change (Q_of_nat 0) with 0.
      apply IH; [exact (Forall_inv_tail Hks) | lra..].
    - assert (0 <= (1 - e * rate) * Q_of_nat m)
        by (apply Qmult_le_0_compat; [lra | apply Q_of_nat_nonneg]).
      apply IHn; [now apply children_at_level | rewrite Q_of_nat_S in *; lra..]. }
  eapply costs_le.
  { apply (costs_round HP). intros l Hl.
    exact (costs_app HP _ _ _ _ (lower_copies_cost _ k l Hshare Hk) (Hafter l Hl)). }
  apply Hkept, (Qmult_le_l _ _ e He) in Hks. unfold own_cost in Hks.
  rewrite <- average_scale, <- average_plus in Hks. apply (Qplus_le_l _ _ (- reserve)) in Hks.
  apply (Qle_trans _ _ _ Hks), average_above_line; [apply HP |]. intros l _. unfold saved. lra.
Qed.

Theorem potential_costs rate F ks q :
  potential (fun _ => rate) F -> 0 < rate -> at_level ks -> q * rate < F ks -> costs ks q.
Proof using HP Hmeets Hlower.
  intros HF Hrate Hks Hq. destruct (Qlt_le_dec 0 q) as [Hpos |]; [| now apply costs_nothing].
  pose proof (Qmult_lt_0_compat _ _ Hpos Hrate) as Hproduct.
  assert (He : 0 < q / F ks) by (apply Qlt_shift_div_l; lra).
  assert (Hshare : q / F ks * rate < 1).
  { assert (q * rate / F ks < 1) by (apply Qlt_shift_div_r; lra). unfold Qdiv in *. lra. }
  destruct (potential_bounded _ _ HF) as [limit Hlimit].
  destruct (archimedes (q / F ks * limit) (1 - q / F ks * rate)) as [n Hn]; [lra |].
  eapply costs_le; [apply (potential_share _ _ _ _ HF Hlimit He Hshare n ks Hks 0); lra |].
  rewrite Qmult_comm, Qmult_div_r; lra.
Qed.

(** * Scales *)

(** For each scale beyond the ceiling of [k], some potential starts at the weight of [k].
    Each loses at the rate [base], and in its band a little more. *)
Definition has_scales (base : Q) k : Prop := forall r, 0 < r -> r * (ceiling k + 2) <= 1 ->
  exists F, potential (fun ks => base + 8 * band (r * sum ceiling ks)) F /\ weight k <= F [k].

Lemma scales_add_up base k : level k = top -> has_scales base k ->
  forall n r, 0 < r -> r * (ceiling k + 2) <= 1 -> exists F,
  potential (fun ks => base * Q_of_nat n + 16 * Qmin 2 (r * sum ceiling ks)) F /\
  Q_of_nat n * weight k <= F [k].
Proof using HP Hmeets.
  intros Hk Hscales. induction n as [|n IH]; intros r Hr Hsmall.
  - exists (fun _ => 0). change (Q_of_nat 0) with 0. split; [| lra].
    apply (potential_faster _ _ _ potential_zero). intros ks Hks%ceilings_nonneg.
    apply (Qmult_le_l _ _ r Hr) in Hks. destruct (Q.min_spec 2 (r * sum ceiling ks)); lra.
  - destruct (Hscales r Hr Hsmall) as (F & HF & Hstart).
    destruct (IH ((1 # 2) * r)) as (F' & HF' & Hstart'); [lra.. |].
    exists (fun ks => F ks + F' ks). split; [| rewrite Q_of_nat_S; lra].
    apply (potential_faster _ _ _ (potential_plus _ _ _ _ HF HF')). intros ks _. rewrite Q_of_nat_S.
    pose proof (Q.le_min_l 2 ((1 # 2) * r * sum ceiling ks)).
    pose proof (Q.le_min_r 2 ((1 # 2) * r * sum ceiling ks)).
    destruct (Q.min_spec 2 (r * sum ceiling ks)), (band_cases (r * sum ceiling ks)); lra.
Qed.

Theorem scales_cost base k q :
  level k = top -> 0 <= base -> has_scales base k -> q * base < weight k -> costs [k] q.
Proof using HP Hmeets Hlower.
  intros Hk Hbase Hscales Hq. pose proof (ceiling_nonneg _ _ _ (Hmeets k Hk)) as Hceiling.
  destruct (archimedes (32 * q) (weight k - q * base)) as [n Hn]; [lra |].
  destruct (scales_add_up base k Hk Hscales n (/ (ceiling k + 2))) as (F & HF & Hstart).
  { apply Qinv_lt_0_compat. lra. }
  { rewrite Qmult_comm, Qmult_inv_r; lra. }
  pose proof (Qmult_le_0_compat _ _ Hbase (Q_of_nat_nonneg n)).
  apply (potential_costs (base * Q_of_nat n + 32) F); [| lra | now repeat constructor | lra].
  apply (potential_faster _ _ _ HF). intros ks _.
  pose proof (Q.le_min_l 2 (/ (ceiling k + 2) * sum ceiling ks)). lra.
Qed.
End Potentials.
