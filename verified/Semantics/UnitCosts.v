(** A lower bound on the number of counted steps is one on the cost, up to a factor. *)
From Surely Require Import Prelude Semantics.Schedulers.

Lemma counted_steps_cost R : wf_system R ->
  exists e, 0 < e /\ forall n t, e * worst_cost R unit_price n t <= worst_cost R cost n t.
Proof.
  intros Hwf. destruct (least_cost_exists R) as (e & He & Hleast). exists e. split; [assumption |].
  induction n as [|n IH]; intros t; [simpl; lra |].
  rewrite <- (Qmult_div_r (worst_cost R cost (S n) t) e) by lra. apply Qmult_le_l; [assumption |].
  pose proof (worst_cost_nonneg R cost (S n) t).
  set (most := _ / e). cbn [worst_cost]. unfold most.
  apply best_move_le; [apply Qle_shift_div_l; lra |]. intros i d Hm. cbn [fst snd].
  apply Qle_shift_div_l; [assumption |]. pose proof (worst_cost_move R Hwf cost n t i d Hm).
  assert (e * expect d (worst_cost R unit_price n) <= expect d (worst_cost R cost n)).
  { rewrite <- expect_scale. apply expect_le; eauto using move_dist. }
  enough (e * unit_price (rule_at R i) <= cost (rule_at R i)) by lra.
  apply move_rule, nth_error_In in Hm. destruct (Hwf _ Hm) as (_ & _ & Hcost & _).
  unfold unit_price, is_free. destruct (Qeq_bool _ 0) eqn:E; [lra |].
  apply Qeq_bool_neq in E. rewrite Qmult_1_r. apply (Hleast _ Hm). lra.
Qed.

Lemma unbounded_cost_exceeds R t : wf_system R ->
  (forall q, exists n, q <= worst_cost R unit_price n t) -> forall q, cost_exceeds R t q.
Proof.
  intros Hwf H q. destruct (counted_steps_cost R Hwf) as (e & He & Hcost).
  destruct (H ((q + 1) / e)) as [n Hn%(Qmult_le_l _ _ e He)]. rewrite Qmult_div_r in Hn by lra.
  apply (worst_cost_exceeds_at R Hwf n). specialize (Hcost n t). lra.
Qed.
