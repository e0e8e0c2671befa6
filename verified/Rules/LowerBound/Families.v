(** From the costs of a family of start terms to a lower claim. *)
From Surely Require Import Prelude Semantics.Claims Rules.LowerBound.Powers.

(** The counted steps from [t] come as close to [w] in the mean as one likes. *)
Definition costs_at_least (R : system) (t : term) (w : Q) : Prop :=
  forall q, q < w -> exists n, q <= worst_cost R unit_price n t.

Lemma least_price R : wf_system R ->
  exists p, 0 < p /\ forall r, In r (rules R) -> p * unit_price r <= cost r.
Proof.
  intros Hwf. assert (Hcost : forall r, In r (rules R) -> 0 <= cost r) by apply Hwf. clear Hwf.
  induction (rules R) as [|r rs IH]; [now exists 1 |].
  destruct IH as (p & Hp & Hrs); [simpl in Hcost; auto |]. pose proof (Hcost r (in_eq _ _)) as Hr.
  destruct (Qlt_le_dec (cost r) (p * unit_price r)) as [Hless | Hle].
  2: { exists p. split; [assumption |]. intros r' [<- | Hr']; auto. }
  unfold unit_price in *. destruct (is_free r) eqn:E; [lra |]. exists (cost r).
  split; [apply Qeq_bool_neq in E; lra |]. intros r' [<- | Hr'%Hrs]; [rewrite E; lra |].
  destruct (is_free r'); lra.
Qed.

Lemma unit_cost_within_cost R : wf_system R ->
  exists p, 0 < p /\ forall n t, p * worst_cost R unit_price n t <= worst_cost R cost n t.
Proof.
  intros Hwf. destruct (least_price R Hwf) as (p & Hp & Hleast). exists p. split; [assumption |].
  induction n as [|n IH]; intros t; [simpl; lra |]. cbn [worst_cost].
  match goal with |- p * maximum ?F ?l <= _ =>
    destruct (maximum_attained F l) as [-> | ([i d] & Hm & ->)] end.
  { rewrite Qmult_0_r. apply maximum_nonneg. }
  eapply Qle_trans; [| apply (le_maximum _ _ _ Hm)]. apply moves_move in Hm. cbn [fst snd].
  pose proof (expect_le d _ _ (move_dist R Hwf t i d Hm) (fun _ u _ => IH u)) as Hrest.
  rewrite expect_scale in Hrest.
  pose proof (Hleast _ (nth_error_In _ _ (move_rule R t i d Hm))). lra.
Qed.

Lemma unbounded_not_sast R t : wf_system R -> start_term R t ->
  (forall q, exists n, q <= worst_cost R unit_price n t) -> holds R NonSAST.
Proof.
  intros Hwf Ht H. destruct (unit_cost_within_cost R Hwf) as (p & Hp & Hunit). exists t.
  split; [assumption |]. intros q. destruct (archimedes q p Hp) as [m Hm].
  destruct (H (Q_of_nat m)) as [n Hn]. apply (worst_cost_exceeds R n _ _ Hwf).
  specialize (Hunit n t). nra.
Qed.

Theorem family_omega R slope q k : wf_system R -> 0 < q ->
  eventually (fun n => exists t, start_term R t /\ (size t <= slope * S n)%nat /\
                                 costs_at_least R t (q * Q_of_nat (n ^ k))) ->
  holds R (Omega k).
Proof.
  intros Hwf Hq [n0 H]. destruct (unit_cost_within_cost R Hwf) as (p & Hp & Hunit).
  set (d := (2 * S slope)%nat). set (D := Q_of_nat ((2 * d) ^ k)).
  assert (HD : 1 <= D) by (apply natural_power_positive; lia).
  exists (p * q * (1 # 4) / D), (d * S n0)%nat. split; [apply Qlt_shift_div_l; nra |].
  intros size0 Hsize. set (n := (size0 / d)%nat).
  assert (Hn : (S n0 <= n)%nat) by (apply Nat.div_le_lower_bound; lia).
  assert (Hrange : (d * n <= size0 < d * S n)%nat).
  { split; [apply Nat.mul_div_le | apply Nat.mul_succ_div_gt]; lia. }
  clearbody n. destruct (H n ltac:(lia)) as (t & Ht & Hsmall & Hcost). exists t.
  split; [assumption |]. split; [unfold d in Hrange; clear - Hsmall Hrange Hn; nia |].
  assert (Hone : 1 <= Q_of_nat (n ^ k)) by (apply natural_power_positive; lia).
  assert (Hpower : Q_of_nat (size0 ^ k) <= D * Q_of_nat (n ^ k)).
  { unfold D. rewrite <- Q_of_nat_mul, <- Nat.pow_mul_l. apply Q_of_nat_le, Nat.pow_le_mono_l.
    clear - Hrange Hn. nia. }
  set (w := q * Q_of_nat (n ^ k)) in *. assert (Hw : 0 < w) by (unfold w; clear - Hq Hone; nra).
  destruct (Hcost (w * (1 # 2)) ltac:(lra)) as [m Hm]. apply (worst_cost_exceeds R m _ _ Hwf).
  specialize (Hunit m t).
  apply Qle_lt_trans with (p * w * (1 # 4)); [| clear - Hunit Hm Hw Hp; nra].
  setoid_replace (p * w * (1 # 4)) with (p * q * (1 # 4) / D * (D * Q_of_nat (n ^ k)))
    by (unfold w; field; lra).
  apply Qmult_le_l; [apply Qlt_shift_div_l; clear - HD Hp Hq; nra | assumption].
Qed.

Lemma omega_not_polynomial R : (forall k, holds R (Omega k)) -> holds R NonPoly.
Proof.
  intros H c k. destruct (H (S k)) as (q & n0 & Hq & Hall).
  destruct (eventually_some _ (eventually_and _ _ (eventually_from n0)
    (eventually_large (Q_of_nat c) q Hq))) as (n & Hn & Hlarge).
  destruct (Hall n Hn) as (t & Ht & Hsize & sch & m & Hcost). exists t. split; [assumption |].
  exists sch, m. eapply Qle_lt_trans; [| exact Hcost]. rewrite Nat.pow_succ_r', !Q_of_nat_mul.
  pose proof (Q_of_nat_le _ _ (Nat.pow_le_mono_l _ _ k Hsize)) as Hpower.
  pose proof (Q_of_nat_nonneg (size t ^ k)) as Hpos. pose proof (Q_of_nat_nonneg c) as Hc.
  clear - Hlarge Hpower Hpos Hc. nra.
Qed.
