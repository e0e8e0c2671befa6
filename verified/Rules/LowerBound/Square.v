(** The argument [square] of a lower bound. One copy is pending, and the potential for the scale [s]
    is its weight, less a penalty that grows with the square of what its ceiling has beyond [s]. *)
From Surely Require Import Prelude Semantics.Walks.
From Surely Require Import Rules.LowerBound.Program Rules.LowerBound.Averages Rules.LowerBound.Stacks.
From Surely Require Import Rules.LowerBound.Costs Rules.LowerBound.Potential Rules.LowerBound.Growth.

Definition penalty (x : Q) : Q := 4 * (clip x * clip x).

Lemma penalty_nonneg x : 0 <= penalty x.
Proof. unfold penalty. generalize (clip x). intros. nra. Qed.

Lemma penalty_none x : x <= 0 -> penalty x == 0.
Proof.
  intros H. assert (E : clip x == 0) by (destruct (clip_cases x); lra).
  unfold penalty. now rewrite E.
Qed.

Lemma penalty_covers s u : 0 <= s -> 2 * s <= u -> u * u <= penalty (u - s).
Proof.
  intros Hs Hu. assert (E : clip (u - s) == u - s) by (destruct (clip_cases (u - s)); lra).
  unfold penalty. rewrite E. pose proof (square_bounded (2 * (u - s)) u). lra.
Qed.

Lemma penalty_step x y : near y x ->
  penalty y <= penalty x + 8 * clip x * (y - x) + if Qlt_le_dec (-1) x then 4 else 0.
Proof.
  intros [Hup Hdown]. destruct (Qlt_le_dec (-1) x).
  - assert (clip y * clip y <= (clip x + (y - x)) * (clip x + (y - x))).
    { destruct (clip_cases y) as [H | [_ ->]]; [| generalize (clip x + (y - x)); clear; intros; nra].
      apply square_bounded. pose proof (le_clip x). lra. }
    pose proof (square_bounded 1 (y - x)). unfold penalty. lra.
  - assert (E : clip x == 0) by (destruct (clip_cases x); lra).
    rewrite !penalty_none, E; lra.
Qed.

Section Square.
Context {P : program}.
Variables (top width : nat).
Hypothesis HP : playable P.
Hypothesis Hmeets : forall k : copy P, level k = top -> meets Square width k.
Implicit Types (k : copy P) (ks : list (copy P)).

Definition penalized (s : Q) ks : Q :=
  match ks with [k] => clip (weight k - penalty (ceiling k - s)) | _ => 0 end.

Lemma penalized_nonneg s ks : 0 <= penalized s ks.
Proof using. destruct ks as [|k [|]]; (apply clip_nonneg || apply Qle_refl). Qed.

Lemma penalized_bounded s ks : 0 <= s -> at_level top ks -> penalized s ks <= 2 * s * (2 * s).
Proof using Hmeets.
  intros Hs Hks. assert (0 <= 2 * s * (2 * s)) by (apply Qmult_le_0_compat; lra).
  destruct ks as [|k [|]]; try assumption. apply clip_le; [assumption |].
  destruct (Hmeets k (Forall_inv Hks)) as [_ _ _ _ Hceiling Hbelow _ _]. simpl in Hbelow.
  pose proof (penalty_nonneg (ceiling k - s)). destruct (Qlt_le_dec (ceiling k) (2 * s)) as [| Hfar].
  - pose proof (square_bounded (2 * s) (ceiling k)). lra.
  - pose proof (penalty_covers s _ Hs Hfar). lra.
Qed.

Lemma penalized_after_round s k : level k = top -> moves_gently Square width k ->
  weight k - penalty (ceiling k - s) - (if Qlt_le_dec (-1) (ceiling k - s) then 4 else 0) <=
  average (round k) (fun l => penalized s (children k l ++ [])).
Proof using HP Hmeets.
  intros Hkept%Hmeets%weight_kept [Hfalls Hleaves]. unfold keeps_weight in Hkept.
  set (loss := if Qlt_le_dec _ _ then 4 else 0). set (pull := 8 * clip (ceiling k - s)).
  eapply Qle_trans; [| apply (average_above_line _
    (fun l => weight_after k l + - pull * ceiling_after k l) _ 1
    (pull * ceiling k - penalty (ceiling k - s) - loss)); [apply HP |]].
  - rewrite average_plus, average_scale. apply (Qmult_le_compat_r _ _ pull) in Hfalls; [lra |].
    pose proof (clip_nonneg (ceiling k - s)). unfold pull. lra.
  - intros l [Hone Hnear]%Hleaves. unfold weight_after, ceiling_after, near in *.
    destruct (children k l) as [|j [|]]; try discriminate. simpl in *. rewrite <- le_clip.
    pose proof (penalty_step (ceiling k - s) (ceiling j - s)) as Hstep. fold loss in Hstep.
    unfold near, pull in *. lra.
Qed.

Lemma penalized_kept r s k : 0 < r -> r * s == 1 -> 2 <= s -> level k = top ->
  weight k - penalty (ceiling k - s) <= 0 \/
  weight k - penalty (ceiling k - s) <= 8 * band (r * (ceiling k + 0)) * own_cost k +
    average (round k) (fun l => penalized s (children k l ++ [])).
Proof using HP Hmeets.
  intros Hr Hinverse Hs Hk. destruct (Hmeets k Hk) as [_ _ _ Hfew Hceiling Hbelow Hkept Hround].
  destruct (Qlt_le_dec (ceiling k) (2 * s)) as [Hnear | Hfar%penalty_covers];
    [| left; simpl in Hbelow; lra | lra].
  destruct Hround as [E | Hgentle]; [left | right].
  { unfold keeps_weight in Hkept. rewrite E, average_leaf in Hkept.
    change (weight_after k _) with 0 in Hkept. pose proof (penalty_nonneg (ceiling k - s)). lra. }
  rewrite <- (penalized_after_round s k Hk Hgentle).
  assert (Hcost : 1 <= own_cost k).
  { apply (own_cost_at_least HP k 1). intros l Hl. specialize (Hfew l Hl).
    rewrite (proj1 (proj2 Hgentle l Hl)) in Hfew. destruct (steps l); lia. }
  apply (Qmult_lt_l _ _ r Hr) in Hnear. apply (Qmult_le_l _ _ r Hr) in Hceiling, Hs.
  destruct (band_cases (r * (ceiling k + 0))) as [[_ ->] |]; [| lra].
  apply (Qmult_le_compat_r _ _ (r * ceiling k)) in Hcost; [| lra].
  destruct (Qlt_le_dec _ _) as [Hband%(Qmult_lt_l _ _ r Hr) |]; lra.
Qed.

Theorem square_scales k : level k = top -> has_scales top 0 k.
Proof using HP Hmeets.
  intros Hceiling%Hmeets%ceiling_nonneg r Hr Hsmall.
  assert (Hs : ceiling k + 2 <= / r) by (rewrite <- (Qmult_1_l (/ r)); apply Qle_shift_div_l; lra).
  exists (penalized (/ r)). repeat split.
  - eexists. intros ks. apply penalized_bounded. lra.
  - apply Qle_refl.
  - intros j rest Hks.
    assert (Hnonneg : 0 <= (0 + 8 * band (r * sum ceiling (j :: rest))) * own_cost j +
                           average (round j) (fun l => penalized (/ r) (children j l ++ rest))).
    { rewrite <- (average_at_least _ _ 0), Qplus_0_r; [| apply HP | intros; apply penalized_nonneg].
      apply Qmult_le_0_compat; [| apply (own_cost_nonneg HP)].
      apply (ceilings_nonneg _ _ _ Hmeets), (Qmult_le_l _ _ r Hr) in Hks.
      destruct (band_cases (r * sum ceiling (j :: rest))); lra. }
    destruct rest; [| assumption]. apply clip_le; [assumption |]. cbn [sum] in *.
    destruct (penalized_kept r (/ r) j Hr); [apply Qmult_inv_r | | exact (Forall_inv Hks) | |]; lra.
  - simpl. rewrite <- le_clip, penalty_none; lra.
Qed.
End Square.

Theorem square_sound R P width (k : copy P) t : wf_system R -> sustained P Square (level k) width ->
  plays R P k t -> 0 < weight k -> forall q, exists n, q <= worst_cost R unit_price n t.
Proof.
  intros Hwf H Hplays Hweight q. pose proof (sustained_playable _ _ _ _ H) as HP.
  pose proof (fun j => sustained_at_top _ _ _ _ j H) as Hmeets.
  apply (plays_costs HP R k t q Hwf Hplays).
  apply (scales_cost _ _ _ HP Hmeets (lower_levels_cost _ _ _ _ H) 0); [easy.. | | lra].
  now apply (square_scales _ _ HP Hmeets).
Qed.
