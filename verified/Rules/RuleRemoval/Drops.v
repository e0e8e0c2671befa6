(** Lemma 9 of docs/chains.md, for all schedulers at once, and what follows for the other rules. *)
From Surely Require Import Prelude Base.Sequences Semantics.Deadlines Semantics.TermsOver.

(** [2Ky - y^2], up to its maximum at [K]. *)
Definition capped (K y : Q) : Q := if Qle_bool y K then 2 * K * y - y * y else K * K.

Lemma capped_cases K y :
  y <= K /\ capped K y = 2 * K * y - y * y \/ K < y /\ capped K y = K * K.
Proof.
  unfold capped. pose proof (Qle_bool_iff y K) as H. destruct (Qle_bool y K); [tauto |].
  right. split; [apply Qnot_le_lt; now rewrite <- H | reflexivity].
Qed.

Lemma square_nonneg x : 0 <= x * x.
Proof. nra. Qed.

Lemma capped_range K y : 0 <= y -> 0 <= capped K y <= K * K.
Proof.
  pose proof (square_nonneg (K - y)). pose proof (square_nonneg K).
  destruct (capped_cases K y) as [[Hy ->] | [Hy ->]]; split; nra.
Qed.

(** It lies below its tangent at [y], and by [e * e] after a drop of [e]. *)
Lemma capped_below_tangent K y z e : y <= K -> e == 0 \/ 0 <= e /\ e + z <= y ->
  e * e + capped K z <= capped K y + 2 * (K - y) * (z - y).
Proof.
  intros Hy He. destruct (capped_cases K y) as [[_ ->] | [H _]]; [| lra].
  pose proof (square_nonneg (z - y)).
  destruct (capped_cases K z) as [[Hz ->] | [Hz ->]], He as [-> | He]; nra.
Qed.

Section Drops.
Variables (R : system) (marked : nat -> bool).
Hypothesis Hwf : wf_system R.

(** The largest probability that at least [k] of the next [n] steps apply a marked rule. *)
Fixpoint marked_chance (k n : nat) (t : term) : Q :=
  match k, n with
  | O, _ => 1
  | _, O => 0
  | S k', S n' => maximum (fun m =>
      expect (snd m) (marked_chance (if marked (fst m) then k' else k) n')) (moves R t)
  end.

Lemma marked_chance_range n : forall k t, 0 <= marked_chance k n t <= 1.
Proof using Hwf.
  induction n as [|n IH]; intros [|k] t; cbn [marked_chance]; try lra.
  split; [apply maximum_nonneg |]. apply best_move_le; [lra |].
  intros i d Hm%(move_dist R Hwf). apply expect_at_most; [assumption |]. intros. apply IH.
Qed.

Lemma marked_chance_move k n t i d : move R t i d ->
  expect d (marked_chance (if marked i then k else S k) n) <= marked_chance (S k) (S n) t.
Proof using Hwf. exact (le_best_move R Hwf _ t i d). Qed.

Section Supermartingale.
Variables (Y : term -> Q) (delta : Q).
Hypothesis Y_nonneg : forall t, 0 <= Y t.
Hypothesis delta_positive : 0 < delta.
Hypothesis Y_falls : forall t i d, wf_term R t -> move R t i d -> expect d Y <= Y t.
Hypothesis Y_drops : forall t i d, wf_term R t -> move R t i d -> marked i = true ->
  exists p u e, In (p, u) d /\ 0 <= e /\ e + Y u <= Y t /\ delta <= p * (e * e).

Lemma capped_falls K t i d : wf_term R t -> move R t i d -> Y t <= K ->
  delta * indicator (marked i) + expect d (fun u => capped K (Y u)) <= capped K (Y t).
Proof using Hwf Y_falls Y_drops.
  intros Ht Hm HK. pose proof (move_dist R Hwf t i d Hm) as Hd.
  set (slope := 2 * (K - Y t)).
  set (slack := fun u => (capped K (Y t) - slope * Y t) + (slope * Y u + -1 * capped K (Y u))).
  assert (Hslack : forall u e, e == 0 \/ 0 <= e /\ e + Y u <= Y t -> e * e <= slack u).
  { intros u e He%(capped_below_tangent K _ _ _ HK). unfold slack, slope. lra. }
  assert (Hterms : forall b, In b d -> 0 <= fst b * slack (snd b)).
  { intros [p u] Hp%Hd. apply Qmult_le_0_compat; [simpl; lra | apply (Hslack u 0); now left]. }
  assert (Hgain : delta * indicator (marked i) <= expect d slack).
  { destruct (marked i) eqn:E; simpl; [| rewrite Qmult_0_r; now apply sum_nonneg].
    destruct (Y_drops t i d Ht Hm E) as (p & u & e & Hu & He & Hdrop & Hdelta).
    eapply Qle_trans; [| exact (le_sum _ d (p, u) Hterms Hu)]. simpl.
    pose proof (Hslack u e (or_intror (conj He Hdrop))). apply Hd in Hu. nra. }
  unfold slack in Hgain. rewrite !expect_plus, !expect_scale, expect_const in Hgain by assumption.
  pose proof (Y_falls t i d Ht Hm). assert (0 <= slope) by (unfold slope; lra). nra.
Qed.

(** Either [Y] passes [K], or each marked step uses up [delta] of the capped potential. *)
Lemma marked_chance_bound K c : 0 <= c -> c * K == 1 -> forall n k t, wf_term R t ->
  delta * Q_of_nat k * marked_chance k n t <= delta * Q_of_nat k * (c * Y t) + capped K (Y t).
Proof using All.
  intros Hc HcK.
  assert (Heasy : forall k n t, marked_chance k n t <= c * Y t \/ k = O ->
    delta * Q_of_nat k * marked_chance k n t <= delta * Q_of_nat k * (c * Y t) + capped K (Y t)).
  { intros k n t H. pose proof (capped_range K _ (Y_nonneg t)).
    destruct H as [H | ->]; [| change (Q_of_nat 0) with 0; lra].
    assert (0 <= delta * Q_of_nat k) by (pose proof (Q_of_nat_nonneg k); nra). nra. }
  assert (HcY : forall t, 0 <= c * Y t) by auto using Qmult_le_0_compat.
  induction n as [|n IH]; intros [|k] t Ht; try solve [apply Heasy; simpl; auto].
  destruct (Qlt_le_dec K (Y t)) as [HK | HK].
  { apply Heasy. left. pose proof (marked_chance_range (S n) (S k) t). nra. }
  assert (Hbest : marked_chance (S k) (S n) t == 0 \/ exists m, In m (moves R t) /\
    marked_chance (S k) (S n) t ==
      expect (snd m) (marked_chance (if marked (fst m) then k else S k) n))
    by apply maximum_attained.
  destruct Hbest as [E | ([i d] & Hm%moves_move & ->)]; [apply Heasy; rewrite E; auto |].
  pose proof (capped_falls K t i d Ht Hm HK) as Hcapped.
  pose proof (move_dist R Hwf t i d Hm) as Hd.
  set (w := delta * Q_of_nat (S k)). cbn [fst snd].
  assert (Hw : 0 <= w * c)
    by (apply Qmult_le_0_compat; [pose proof (Q_of_nat_nonneg (S k)); unfold w; nra | easy]).
  apply Qle_trans with
    (expect d (fun u => delta * indicator (marked i) + (w * c * Y u + capped K (Y u)))).
  - rewrite <- expect_scale. apply expect_le; [assumption |]. intros p u Hu.
    pose proof (move_keeps_wf R Hwf t i d p u Hm Ht Hu) as Hwfu. unfold w.
    destruct (marked i); cbn [indicator]; [| specialize (IH (S k) u Hwfu); lra].
    rewrite Q_of_nat_S. specialize (IH k u Hwfu). specialize (HcY u).
    assert (delta * marked_chance k n u <= delta * (1 + c * Y u)); [| lra].
    apply Qmult_le_l; [assumption |]. pose proof (marked_chance_range n k u). lra.
  - rewrite !expect_plus, expect_const, expect_scale by assumption.
    pose proof (Y_falls t i d Ht Hm). nra.
Qed.

(** Lemma 9. *)
Theorem marked_steps_end t eps : wf_term R t -> 0 < eps ->
  exists k, forall n, marked_chance k n t <= eps.
Proof using All.
  intros Ht Heps. destruct (archimedes (2 * Y t) eps Heps) as [N HN]. set (K := Q_of_nat N) in *.
  pose proof (Y_nonneg t) as HY. assert (HK : 0 < K) by nra.
  destruct (archimedes (2 * (K * K)) (eps * delta)) as [k Hk]; [nra |]. exists k. intros n.
  assert (Hc : / K * K == 1) by (field; lra). pose proof (Qinv_lt_0_compat K HK) as Hinv.
  pose proof (marked_chance_bound K (/ K) (Qlt_le_weak _ _ Hinv) Hc n k t Ht) as H.
  assert (Hsmall : 2 * (/ K * Y t) <= eps).
  { apply (Qmult_le_l _ _ K HK).
    setoid_replace (K * (2 * (/ K * Y t))) with (2 * Y t) by (field; lra). lra. }
  pose proof (capped_range K _ HY) as Hcapped. rewrite <- Qmult_assoc in Hk.
  revert H Hk Hsmall. generalize (delta * Q_of_nat k) (/ K * Y t). intros w z H Hk Hsmall.
  assert (0 < w) by (clear - Hk Hcapped Heps; nra). apply (Qmult_le_l _ _ w); [assumption |].
  assert (w * (2 * z) <= w * eps) by now apply Qmult_le_l. lra.
Qed.
End Supermartingale.

(** * The rules that are not marked *)

Variable R' : system.
Hypothesis Hwf' : wf_system R'.
Hypothesis others_remain : forall t i d, move R t i d -> marked i = false ->
  exists i', move R' t i' d /\ rule_at R' i' = rule_at R i.
Hypothesis others_end : forall t, wf_term R t -> ends_in_time R' t.

(** A long run that is in time has many marked steps, or a long stretch without one. *)
Lemma long_runs_are_marked m : forall eps D t, 0 < eps -> rising D -> wf_term R t ->
  finally (fun n => in_time R D n t <= eps + marked_chance m n t).
Proof using All.
  induction m as [|m IHm]; intros eps D t Heps HD Ht.
  { exists O. intros n _. pose proof (in_time_le_one R Hwf n D t).
    destruct n; cbn [marked_chance]; lra. }
  set (half := (1 # 2) * eps). assert (Hhalf : 0 < half) by (unfold half; lra).
  enough (Hstretch : forall j D u, rising D -> wf_term R u -> finally (fun n =>
    in_time R D n u <= in_time R' D j u + (half + marked_chance (S m) n u))).
  { destruct (others_end t Ht D half HD Hhalf) as [j Hj], (Hstretch j D t HD Ht) as [k Hk].
    exists k. intros n Hn%Hk. unfold half in *. lra. }
  clear D t HD Ht. induction j as [|j IHj]; intros D t HD Ht.
  { exists O. intros n _. pose proof (marked_chance_range n (S m) t).
    pose proof (in_time_le_one R Hwf n D t). change (in_time R' D 0 t) with 1. lra. }
  assert (Hnext : finally (fun n => forall e, In e (moves R t) -> forall b, In b (snd e) ->
    let D' := later (rule_at R (fst e)) D in
    in_time R D' n (snd b) <= (if marked (fst e) then 0 else in_time R' D' j (snd b)) +
      (half + marked_chance (if marked (fst e) then m else S m) n (snd b)))).
  { apply finally_all. intros [i d] Hm%moves_move. apply finally_all.
    intros [p u] Hu%(move_keeps_wf R Hwf t i d p u Hm Ht). cbn [fst snd].
    pose proof (later_rising (rule_at R i) D HD) as HD'. destruct (marked i); [| now apply IHj].
    destruct (IHm half _ u Hhalf HD' Hu) as [k Hk]. exists k. intros n Hn%Hk. lra. }
  destruct Hnext as [k Hk]. exists (S k). intros [|n] Hn; [lia |].
  pose proof (in_time_nonneg R' D (S j) t). pose proof (marked_chance_range (S n) (S m) t).
  apply in_time_cases; [lra |]. intros i d Hopen Hm. pose proof (move_dist R Hwf t i d Hm) as Hd.
  specialize (Hk n (le_S_n _ _ Hn) (i, d) (proj2 (in_moves R Hwf t i d) Hm)).
  pose proof (fun p u => Hk (p, u)) as Hbranches. cbv zeta in Hbranches. cbn [fst snd] in Hbranches.
  apply (Qle_trans _ _ _ (expect_le d _ _ Hd Hbranches)).
  rewrite !expect_plus, (expect_const d half Hd). apply Qplus_le_compat.
  - destruct (marked i) eqn:E; [rewrite expect_const by assumption; lra |].
    destruct (others_remain t i d Hm E) as (i' & Hm' & <-). now apply in_time_move.
  - now apply Qplus_le_r, marked_chance_move.
Qed.
End Drops.
