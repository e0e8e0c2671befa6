(** The potential for [growth] and [mean]: the pending weight, which fades as the ceilings rise. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Rules.LowerBound.Program Rules.LowerBound.Averages.
From Surely Require Import Rules.LowerBound.Stacks Rules.LowerBound.Potential.

Definition fade (z : Q) : Q := clip (Qmin 1 (2 - z)).

Lemma fade_cases z :
  z <= 1 /\ fade z == 1 \/ 1 <= z <= 2 /\ fade z == 2 - z \/ 2 <= z /\ fade z == 0.
Proof.
  unfold fade. destruct (clip_cases (Qmin 1 (2 - z))), (Q.min_spec 1 (2 - z)); lra.
Qed.

Lemma fade_antitone y z : y <= z -> fade z <= fade y.
Proof. pose proof (fade_cases y). pose proof (fade_cases z). lra. Qed.

Lemma fade_range z : 0 <= fade z <= 1.
Proof. pose proof (fade_cases z). lra. Qed.

Lemma fade_loss r x y c : 0 < r -> 0 <= x <= y -> 0 <= c ->
  x * (fade (r * y) - fade (r * (y + c))) <= band (r * y) * c.
Proof.
  intros Hr Hx Hc. assert (Hrc : 0 <= r * c) by (apply Qmult_le_0_compat; lra).
  pose proof (fade_cases (r * y)) as Hbefore. pose proof (fade_cases (r * (y + c))) as Hafter.
  destruct (band_cases (r * y)) as [[_ ->] | [Hfar ->]].
  - assert (H : fade (r * y) - fade (r * (y + c)) <= r * c) by lra.
    clear - H Hx Hrc. nra.
  - assert (E : fade (r * y) - fade (r * (y + c)) == 0) by lra. rewrite E. lra.
Qed.

Section Fading.
Context {P : program}.
Variables (a : GivenLowerBound.argument_kind) (top width : nat).
Hypothesis HP : playable P.
Hypothesis Hmeets : forall k : copy P, level k = top -> meets a width k.
Hypothesis Ha : a = Growth \/ a = Mean.
Implicit Types (k : copy P) (ks : list (copy P)).

(** How much weight a round may lose for each unit of its cost. *)
Definition allowance : Q := match a with Growth => 1 | _ => 0 end.

Lemma weights_below ks : at_level top ks -> clip (sum weight ks) <= sum ceiling ks.
Proof using Hmeets Ha.
  intros H. apply clip_le; [exact (ceilings_nonneg _ _ _ Hmeets ks H) |].
  apply sum_le. intros k Hk%(proj1 (Forall_forall _ _) H)%Hmeets%weight_below.
  now destruct Ha as [-> | ->].
Qed.

Lemma weight_falls_by_cost k : level k = top ->
  weight k <= allowance * own_cost k + average (round k) (weight_after k).
Proof using HP Hmeets Ha.
  intros H%Hmeets%weight_kept. pose proof (own_cost_covers HP k).
  unfold keeps_weight, allowance in *.
  destruct Ha as [-> | ->]; lra.
Qed.

Lemma ceiling_rises_by_cost k l : level k = top -> In l (paths (round k)) ->
  ceiling_after k l <= ceiling k + own_cost k.
Proof using HP Hmeets Ha.
  intros Hk%Hmeets Hl. destruct (stops_or_gentle _ _ _ Hk) as [E | Hgentle].
  - rewrite E in Hl. destruct Hl as [<- | []]. change (ceiling_after k _) with 0.
    pose proof (own_cost_nonneg HP k). pose proof (ceiling_nonneg _ _ _ Hk). lra.
  - pose proof (own_cost_covers HP k). destruct Ha as [-> | ->]; specialize (Hgentle l Hl); lra.
Qed.

Definition faded (r : Q) ks : Q := clip (sum weight ks) * fade (r * sum ceiling ks).

Lemma faded_bounded r ks : 0 < r -> at_level top ks -> faded r ks <= 2 / r.
Proof using Hmeets Ha.
  intros Hr Hle%weights_below%(Qmult_le_l _ _ r Hr). apply Qle_shift_div_l; [assumption |].
  unfold faded. pose proof (fade_range (r * sum ceiling ks)) as Hrange.
  destruct (Qlt_le_dec (r * sum ceiling ks) 2) as [Hnear | Hfar].
  - assert (H : r * clip (sum weight ks) <= 2) by lra. clear - H Hrange. nra.
  - assert (E : fade (r * sum ceiling ks) == 0)
      by (pose proof (fade_cases (r * sum ceiling ks)); lra).
    rewrite E. lra.
Qed.

Lemma faded_after_round r k rest : 0 < r -> level k = top ->
  fade (r * (sum ceiling (k :: rest) + own_cost k)) *
    (clip (sum weight (k :: rest)) - allowance * own_cost k) <=
  average (round k) (fun l => faded r (children k l ++ rest)).
Proof using HP Hmeets Ha.
  intros Hr Hk. set (least := fade _).
  set (remains l := clip (sum weight (children k l ++ rest))).
  assert (Hremains : clip (sum weight (k :: rest)) <=
                  allowance * own_cost k + average (round k) remains).
  { apply clip_le.
    - assert (0 <= average (round k) remains)
        by (apply average_at_least; [apply HP | intros; apply clip_nonneg]).
      pose proof (own_cost_nonneg HP k). unfold allowance. destruct Ha as [-> | ->]; lra.
    - assert (1 * average (round k) (weight_after k) + sum weight rest <= average (round k) remains).
      { apply average_above_line; [apply HP |]. intros l _. unfold remains, weight_after.
        rewrite <- le_clip, sum_app. lra. }
      pose proof (weight_falls_by_cost k Hk). simpl. lra. }
  apply Qle_trans with (least * average (round k) remains + 0).
  { assert (Hleast : 0 <= least) by apply fade_range. clearbody least remains.
    clear - Hremains Hleast. nra. }
  apply average_above_line; [apply HP |]. intros l Hl. rewrite Qplus_0_r. unfold faded.
  rewrite (Qmult_comm (clip _)). apply Qmult_le_compat_r; [| apply clip_nonneg].
  apply fade_antitone, Qmult_le_l; [assumption |]. rewrite sum_app.
  pose proof (ceiling_rises_by_cost k l Hk Hl). unfold ceiling_after in *. simpl. lra.
Qed.

Theorem fading_scales k : level k = top -> has_scales top allowance k.
Proof using HP Hmeets Ha.
  intros Hk r Hr Hsmall. exists (faded r). repeat split.
  - exists (2 / r). auto using faded_bounded.
  - unfold faded. change (clip (sum weight [])) with 0. lra.
  - clear k Hk Hsmall. intros k rest Hks.
    rewrite <- (faded_after_round r k rest Hr (Forall_inv Hks)). unfold faded.
    pose proof (own_cost_nonneg HP k) as Hc.
    pose proof (fade_loss r _ _ _ Hr (conj (clip_nonneg _) (weights_below _ Hks)) Hc) as Hloss.
    set (y := sum ceiling (k :: rest)) in *.
    assert (0 <= band (r * y) * own_cost k).
    { apply Qmult_le_0_compat; [| assumption].
      pose proof (proj2 (Qmult_le_l _ _ r Hr) (ceilings_nonneg _ _ _ Hmeets _ Hks)) as Hy.
      fold y in Hy. destruct (band_cases (r * y)); lra. }
    pose proof (Qmult_le_compat_r _ _ _ (proj2 (fade_range (r * (y + own_cost k)))) Hc).
    unfold allowance. destruct Ha as [-> | ->]; lra.
  - unfold faded. simpl.
    assert (E : fade (r * (ceiling k + 0)) == 1)
      by (pose proof (fade_cases (r * (ceiling k + 0))); lra).
    rewrite E. pose proof (le_clip (weight k + 0)). lra.
Qed.
End Fading.
