(** Where every redex can wait for its arguments, innermost rewriting is the worst strategy.

    The page fixes the coins beforehand. Here one payoff serves for cost and for [AST]: a run pays
    what it has cost, but at most [top], and [top] if it outlasts the horizon. The worst innermost
    payoff of a term covers each full step and the payoff after it. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Semantics.Lasting Semantics.Eager Rules.ToInnermost.Commutation.

Section Payoff.
Variables (R : system) (price : nat -> Q) (top : Q).
Let I := innermost R.

Fixpoint payoff (n : nat) (paid : Q) (t : term) : Q :=
  match n with
  | O => top
  | S n' => Qmax (Qmin paid top)
      (maximum (fun m => expect (snd m) (payoff n' (paid + price (fst m)))) (moves I t))
  end.

Hypothesis Hwf : wf_system R.
Hypothesis Hprice : forall i, 0 <= price i.
Hypothesis Htop : 0 <= top.

Lemma payoff_nonneg n paid t : 0 <= payoff n paid t.
Proof using Htop. destruct n; [assumption |]. apply Q.max_le_iff. right. apply maximum_nonneg. Qed.

Lemma payoff_paid n paid t : Qmin paid top <= payoff n paid t.
Proof using. destruct n; [apply Q.le_min_r | apply Q.le_max_l]. Qed.

Lemma payoff_move n paid t i d : move I t i d ->
  expect d (payoff n (paid + price i)) <= payoff (S n) paid t.
Proof using Hwf. intros Hm. apply Q.max_le_iff. right. exact (le_best_move I Hwf _ t i d Hm). Qed.

Lemma payoff_le n paid t q : 0 <= q -> Qmin paid top <= q ->
  (forall i d, move I t i d -> expect d (payoff n (paid + price i)) <= q) -> payoff (S n) paid t <= q.
Proof using. intros Hq Hpaid H. apply Q.max_lub; [assumption | now apply best_move_le]. Qed.

Let inner_dist := move_dist I Hwf.

Lemma payoff_le_top n : forall paid t, payoff n paid t <= top.
Proof using Hwf Htop.
  induction n as [|n IH]; intros paid t; [apply Qle_refl |].
  apply payoff_le; [assumption | apply Q.le_min_r |]. intros i d Hm. apply expect_at_most; eauto.
Qed.

Lemma payoff_mono m : forall n a b t, (m <= n)%nat -> a <= b -> payoff n a t <= payoff m b t.
Proof using Hwf Htop.
  induction m as [|m IH]; intros n a b t Hle Hab; [apply payoff_le_top |]. destruct n as [|n]; [lia |].
  apply Q.max_le_compat; [now apply Q.min_le_compat_r |]. apply maximum_mono.
  intros [i d] Hm%moves_move. apply expect_le; [eauto |]. intros p u _. apply IH; [lia | lra].
Qed.

Lemma payoff_swap n paid i j d e (both : term -> term -> term) : is_dist d -> is_dist e ->
  expect d (fun x => expect e (fun y => payoff n (paid + price i + price j) (both x y))) <=
  expect e (fun y => expect d (fun x => payoff n (paid + price j + price i) (both x y))).
Proof using Hwf Htop.
  intros Hd He. rewrite expect_swap. do 2 (apply expect_le; [assumption | intros ? ? _]).
  apply payoff_mono; [reflexivity | lra].
Qed.

(** No innermost move pays more than a forced one. *)
Lemma forced_is_worst n : forall paid t j e, forced R t j e ->
  payoff (S n) paid t <= expect e (payoff n (paid + price j)).
Proof using Hwf Hprice Htop.
  induction n as [|n IH]; intros paid t j e Hforced;
    pose proof (inner_dist _ _ _ (forced_move R _ _ _ Hforced)) as He.
  { apply expect_at_least; [assumption |]. intros. apply payoff_le_top. }
  apply payoff_le.
  - apply expect_at_least; auto using payoff_nonneg.
  - apply expect_at_least; [assumption |]. intros p u _. eapply Qle_trans; [| apply payoff_paid].
    apply Q.min_le_compat_r. specialize (Hprice j). lra.
  - intros i d Hm. pose proof (inner_dist _ _ _ Hm) as Hd.
    destruct (forced_commutes R _ _ _ Hforced _ _ Hm)
      as [[-> ->] | (both & x & y & d0 & e0 & -> & -> & Hy & Hx)]; [apply Qle_refl |].
    apply is_dist_unmap in Hd, He. rewrite !expect_map.
    eapply Qle_trans; [| eapply Qle_trans; [apply (payoff_swap n paid i j d0 e0 both Hd He) |]];
      (apply expect_le; [assumption | intros p u _]).
    + rewrite <- (expect_map (both u)). apply IH, Hy.
    + rewrite <- (expect_map (fun x' => both x' u)). apply payoff_move, Hx.
Qed.

Variable domain : term -> Prop.
Hypothesis Hfull : is_innermost R = false.
Hypothesis Hclosed : forall t i d p u, domain t -> move R t i d -> In (p, u) d -> domain u.
Hypothesis Hwait : forall t, domain t -> can_wait R t.

Lemma payoff_covers_move n : forall paid t i d, domain t -> move R t i d ->
  expect d (payoff n (paid + price i)) <= payoff (S n) paid t.
Proof using All.
  induction n as [n IH] using lt_wf_ind. intros paid t i d Ht Hm.
  pose proof (move_dist R Hwf _ _ _ Hm) as Hd.
  destruct (innermost_or_overtakes R t i d Hfull Hm (Hwait t Ht))
    as [Hinner | (before & after & y & d0 & j & e0 & -> & Hinner & Houter & Hbranches)];
    [now apply payoff_move |].
  eapply Qle_trans; [| apply payoff_move, Hinner]. rewrite !expect_map.
  pose proof (inner_dist _ _ _ Hinner) as He. apply is_dist_unmap in Hd, He.
  destruct n as [|n]; [cbn [payoff]; rewrite !expect_const by assumption; apply Qle_refl |].
  eapply Qle_trans; [| eapply Qle_trans; [apply (payoff_swap n paid i j d0 e0 after Hd He) |]];
    (apply expect_le; [assumption | intros p u Hu]).
  - destruct (Hbranches p u Hu) as [Hdrops | Hforced].
    + apply expect_at_least; [assumption |]. intros q v _. rewrite (Hdrops v).
      apply payoff_mono; [lia | specialize (Hprice j); lra].
    + rewrite <- (expect_map (after u)). now apply forced_is_worst.
  - rewrite <- (expect_map (fun b => after b u)). apply IH; [lia | | apply Houter].
    apply (Hclosed t j _ p _ Ht (innermost_move R _ _ _ Hinner)), in_map_dist. eauto.
Qed.

Lemma lasts_le_payoff k : forall paid t, domain t -> top * lasts R k t <= payoff k paid t.
Proof using All.
  induction k as [|k IH]; intros paid t Ht; cbn [lasts]; [simpl; lra |].
  destruct (maximum_attained (fun m => expect (snd m) (lasts R k)) (moves R t))
    as [-> | ([i d] & Hm%moves_move & ->)]; [rewrite Qmult_0_r; apply payoff_nonneg |].
  eapply Qle_trans; [| apply (payoff_covers_move k paid t i d Ht Hm)].
  rewrite <- expect_scale. apply expect_le; eauto using move_dist.
Qed.

Lemma cost_le_payoff of_rule most horizon : (forall i, of_rule (rule_at R i) <= price i <= most) ->
  forall n paid t, domain t -> paid + most * Q_of_nat n <= top ->
  paid + worst_cost R of_rule n t <= payoff horizon paid t.
Proof using All.
  intros Hmost. assert (Hpos : 0 <= most) by (specialize (Hmost O); specialize (Hprice O); lra).
  assert (Hstop : forall n paid t, paid + most * Q_of_nat n <= top -> paid + 0 <= payoff horizon paid t).
  { intros n paid t Hroom. eapply Qle_trans; [| apply payoff_paid].
    pose proof (Qmult_le_0_compat _ _ Hpos (Q_of_nat_nonneg n)). apply Q.min_glb; lra. }
  induction n as [|n IH]; intros paid t Ht Hroom; pose proof (Hstop _ _ t Hroom); [assumption |].
  enough (worst_cost R of_rule (S n) t <= payoff horizon paid t - paid) by lra.
  apply best_move_le; [lra |]. intros i d Hm. cbn [fst snd]. fold (worst_cost R).
  specialize (Hmost i).
  pose proof (move_dist R Hwf _ _ _ Hm) as Hd. rewrite Q_of_nat_S in Hroom.
  assert (paid + price i + 1 * expect d (worst_cost R of_rule n) <=
          expect d (payoff horizon (paid + price i))).
  { rewrite <- (expect_affine d) by assumption. apply expect_le; [assumption |]. intros p u Hu.
    rewrite Qmult_1_l. apply IH; [eauto | lra]. }
  pose proof (payoff_covers_move horizon paid t i d Ht Hm).
  pose proof (payoff_mono horizon (S horizon) paid paid t (Nat.le_succ_diag_r _) (Qle_refl _)). lra.
Qed.
End Payoff.

Lemma payoff_le_lasts R k : wf_system R ->
  forall paid t, paid <= 0 -> payoff R (fun _ => 0) 1 k paid t <= lasts (innermost R) k t.
Proof.
  intros Hwf. induction k as [|k IH]; intros paid t Hpaid; [easy |].
  pose proof (lasts_nonneg (innermost R) (S k) t).
  apply payoff_le; [assumption | apply Q.min_le_iff; lra |]. intros i d Hm.
  eapply Qle_trans; [| apply (lasts_move (innermost R) Hwf k t i d Hm)].
  apply expect_le; [apply (move_dist (innermost R) Hwf t i d Hm) |]. intros. apply IH. lra.
Qed.

(** A run that outlasts the horizon has paid [top]. [J] has the innermost moves, at higher prices. *)
Lemma payoff_le_cost R J price of_rule top least : wf_system J -> 0 <= least ->
  (forall t i d, move (innermost R) t i d -> move J t i d /\ least <= price i <= of_rule (rule_at J i)) ->
  forall n paid t, 0 <= paid -> top <= paid + least * Q_of_nat n ->
  payoff R price top n paid t <= paid + worst_cost J of_rule n t.
Proof.
  intros Hwf Hleast Hmoves. induction n as [|n IH]; intros paid t Hpaid Hreached.
  { change (Q_of_nat 0) with 0 in Hreached. simpl. lra. }
  pose proof (worst_cost_nonneg J of_rule (S n) t). rewrite Q_of_nat_S in Hreached.
  apply payoff_le; [lra | apply Q.min_le_iff; lra |]. intros i d [Hm Hprice]%Hmoves.
  pose proof (move_dist J Hwf _ _ _ Hm) as Hd. pose proof (worst_cost_move J Hwf of_rule n _ _ _ Hm).
  enough (expect d (payoff R price top n (paid + price i)) <=
          paid + price i + 1 * expect d (worst_cost J of_rule n)) by lra.
  rewrite <- (expect_affine d) by assumption. apply expect_le; [assumption |]. intros p u _.
  rewrite Qmult_1_l. apply IH; lra.
Qed.
