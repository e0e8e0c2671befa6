(** The expected cost of a program. A system that carries it out pays at least as much. *)
From Surely Require Import Prelude Semantics.Strategies.
From Surely Require Import Rules.LowerBound.Program Rules.LowerBound.Averages Rules.LowerBound.Stacks.

Section Costs.
Context {P : program}.
Hypothesis HP : playable P.
Implicit Types (k : copy P) (ks : list (copy P)).

Definition tree_cost (price : copy P -> Q) (t : tree (copy P)) : Q :=
  average t (fun l => Q_of_nat (steps l) + sum price (copies l)).

(** The expected number of counted steps in the rounds that are nested less than [n] deep. *)
Fixpoint cost_within (n : nat) k : Q :=
  match n with O => 0 | S n' => tree_cost (cost_within n') (round k) end.

Lemma cost_within_nonneg n : forall k, 0 <= cost_within n k.
Proof using HP.
  induction n as [|n IH]; intros k; [apply Qle_refl |]. cbn [cost_within].
  apply average_at_least; [apply HP |]. intros l _. pose proof (Q_of_nat_nonneg (steps l)).
  pose proof (sum_nonneg (cost_within n) (copies l) (fun j _ => IH j)). lra.
Qed.

Lemma cost_within_mono m :
  forall n ks, (m <= n)%nat -> sum (cost_within m) ks <= sum (cost_within n) ks.
Proof using HP.
  induction m as [|m IH]; intros n ks Hle; apply sum_le; intros k _; [apply cost_within_nonneg |].
  destruct n as [|n]; [lia |]. cbn [cost_within]. apply average_le; [apply HP |].
  intros l _. apply Qplus_le_r, IH. lia.
Qed.

(** The copies [ks] cost at least [v] in all. *)
Definition costs ks (v : Q) : Prop := exists n, v <= sum (cost_within n) ks.

Lemma costs_le ks v w : costs ks w -> v <= w -> costs ks v.
Proof using. intros [n Hn] Hle. exists n. lra. Qed.

Lemma costs_nothing ks v : v <= 0 -> costs ks v.
Proof using. intros H. exists O. now rewrite sum_zero. Qed.

Lemma costs_app ks ks' v w : costs ks v -> costs ks' w -> costs (ks ++ ks') (v + w).
Proof using HP.
  intros [m Hm] [n Hn]. exists (m + n)%nat. rewrite sum_app.
  apply Qplus_le_compat; (eapply Qle_trans; [eassumption | apply cost_within_mono; lia]).
Qed.

Lemma costs_each value ks : (forall k, In k ks -> costs [k] (value k)) -> costs ks (sum value ks).
Proof using HP.
  induction ks as [|k ks IH]; simpl; intros H; [apply costs_nothing, Qle_refl |].
  apply (costs_app [k]); auto.
Qed.

Lemma split_by_level (price : copy P -> Q) k l : (forall j, 0 <= price j) ->
  sum price (lower_copies k l) + sum price (children k l) <= sum price (copies l).
Proof using.
  intros Hprice. unfold lower_copies, children. induction (copies l) as [|j ks IH]; simpl; [lra |].
  specialize (Hprice j).
  destruct (Nat.ltb_spec (level j) (level k)), (Nat.eqb_spec (level j) (level k)); simpl; lia || lra.
Qed.

Lemma costs_round k rest value :
  (forall l, In l (paths (round k)) -> costs (lower_copies k l ++ children k l ++ rest) (value l)) ->
  costs (k :: rest) (average (round k) (fun l => Q_of_nat (steps l) + value l)).
Proof using HP.
  intros H. destruct (eventually_all (fun l n =>
    value l <= sum (cost_within n) (lower_copies k l ++ children k l ++ rest)) (paths (round k)))
    as [n Hn].
  { intros l [n Hn]%H. exists n. intros m Hm. now apply (Qle_trans _ _ _ Hn), cost_within_mono. }
  exists (S n). change (sum ?f (k :: rest)) with (f k + sum f rest).
  rewrite <- (cost_within_mono n (S n) rest), <- (average_const (round k) (sum _ rest))
    by (apply HP || lia).
  cbn [cost_within]. unfold tree_cost. rewrite <- average_plus. apply average_le; [apply HP |].
  intros l Hl. specialize (Hn l n Hl (le_n _)). rewrite !sum_app in Hn.
  pose proof (split_by_level _ k l (cost_within_nonneg n)). lra.
Qed.

(** * The system pays *)
Section Runs.
Variables (R : system) (runs : list (tree (copy P)) -> term -> Prop).
Hypothesis Hwf : wf_system R.
Hypothesis Hruns : carries_out P R runs.

Definition worth (stack : list (tree (copy P))) (v : Q) : Prop :=
  forall t, runs stack t -> attains R t v.

Lemma worth_le stack v w : worth stack w -> v <= w -> worth stack v.
Proof using. intros H Hle t [n Hn]%H. exists n. lra. Qed.

Lemma worth_leaf stack v : worth stack v -> worth (Leaf :: stack) v.
Proof using Hruns. intros H t Ht. now apply H, Hruns. Qed.

Lemma worth_step c bs stack value v : (forall p t, In (p, t) bs -> worth (t :: stack) (value t)) ->
  (sum fst bs == 1 -> v <= indicator c + sum (fun b => fst b * value (snd b)) bs) ->
  worth (Step c bs :: stack) v.
Proof using Hwf Hruns.
  intros H Hv t (i & d & Hm & -> & Hd)%(runs_step _ _ Hruns).
  destruct (move_dist R Hwf _ _ _ Hm) as [Hpos Htotal].
  assert (Hsame : sum fst bs == expect d (fun _ => 1)).
  { clear - Hd. unfold expect. induction Hd as [| b o bs d [E _] _ IH]; simpl; [| rewrite E]; lra. }
  apply (spread_subtrees (fun t => runs (t :: stack)) (attains R) value), spread_function in Hd
    as (F & HF & Hle); [| assumption | intros p u w Hu; exact (H p u Hu w)].
  apply (attains_move R Hwf _ _ i d F Hm HF). unfold unit_price.
  destruct (is_free _); simpl in Hv; lra.
Qed.

(** What survives one more counted step survives any number of them. *)
Lemma steps_induction (G : Q -> Prop) v :
  (forall q, q <= 0 -> G q) -> (forall q, q <= v -> G (q - 1) -> G q) -> G v.
Proof using.
  intros Hnone Hstep. destruct (archimedes v 1) as [n Hn]; [reflexivity |].
  enough (H : forall q, q <= v -> q <= Q_of_nat n -> G q) by (apply H; lra). clear Hn.
  induction n as [|n IH]; intros q Hv Hn; [auto |]. rewrite Q_of_nat_S in Hn.
  apply Hstep, IH; lra.
Qed.

Lemma worth_copy k next stack v :
  worth (round k :: next :: stack) v -> worth (Copy k next :: stack) v.
Proof using Hwf Hruns.
  intros H. apply steps_induction; [intros q Hq t _; now apply attains_nothing |].
  intros q Hq IH t [Ht | (i & d & Hm & Hcounted & Hd)]%(runs_copy _ _ Hruns).
  - exact (worth_le _ _ _ H Hq t Ht).
  - apply (attains_move R Hwf _ _ i d (fun _ => q - 1) Hm); [eauto |].
    unfold unit_price. rewrite Hcounted, expect_const by eauto using move_dist. lra.
Qed.

(** A play that does not end pays for all that would have come after it. *)
Lemma worth_beneath stack v : worth stack v -> forall above, worth (above ++ stack) v.
Proof using HP Hwf Hruns.
  intros H. apply (steps_induction (fun q => forall above, worth (above ++ stack) q)).
  { intros q Hq above t _. now apply attains_nothing. }
  intros q Hq IH. apply stack_induction; simpl; eauto using worth_le, worth_leaf, worth_copy.
  intros c bs above Hfree. apply (worth_step _ _ _ (fun _ => if c then q - 1 else q)).
  - intros p t Ht. destruct c; [apply (IH (t :: above)) | eauto].
  - intros Htotal. rewrite (sum_ext _ (fun b => (q - indicator c) * fst b)), sum_scale, Htotal;
      [lra |].
    intros b _. destruct c; simpl; ring.
Qed.

Definition pays (t : tree (copy P)) (w : Q) : Prop :=
  forall stack v, worth stack v -> worth (t :: stack) (w + v).

Lemma tree_pays price t :
  (forall k, pays (round k) (price k)) -> proper t -> pays t (tree_cost price t).
Proof using Hwf Hruns.
  intros Hprice. induction 1 as [| c bs _ _ Hproper IH | k next Hproper IH]; intros stack v Hv.
  - apply worth_leaf, (worth_le _ _ _ Hv). unfold tree_cost. rewrite average_leaf. simpl.
    change (Q_of_nat 0) with 0. lra.
  - apply (worth_step _ _ _ (fun t => tree_cost price t + v)); [intros p t Ht; now apply (IH p) |].
    intros Htotal. unfold tree_cost at 1. rewrite average_step.
    rewrite (sum_ext _ (fun b => fst b * (tree_cost price (snd b) + v) + (indicator c - v) * fst b)).
    { rewrite sum_plus, sum_scale, Htotal. lra. }
    intros [p t] Ht%Hproper. cbn [fst snd after_step steps copies].
    rewrite (average_ext _ _ (fun l => indicator c + (Q_of_nat (steps l) + sum price (copies l)))).
    { rewrite average_plus, average_const by assumption. unfold tree_cost. ring. }
    intros l. rewrite Q_of_nat_add, Qplus_assoc. now destruct c.
  - apply worth_copy, (worth_le _ _ _ (Hprice k _ _ (IH _ _ Hv))). unfold tree_cost.
    rewrite average_copy, Qplus_assoc, <- (average_const next (price k) Hproper), <- average_plus.
    apply Qplus_le_l, average_le; [assumption |]. intros l _. simpl. lra.
Qed.

Lemma round_pays n : forall k, pays (round k) (cost_within n k).
Proof using HP Hwf Hruns.
  induction n as [|n IH]; intros k; [| apply tree_pays, HP; assumption].
  intros stack v Hv. apply (worth_beneath _ _) with (above := [round k]), (worth_le _ _ _ Hv).
  simpl. lra.
Qed.
End Runs.

Theorem plays_costs R k t q : wf_system R -> plays R P k t -> costs [k] q -> attains R t q.
Proof using HP.
  intros Hwf (runs & Hruns & Ht) [n Hn]. revert t Ht.
  apply (worth_copy R runs Hwf Hruns), (worth_le R runs _ _ _) with (2 := Hn).
  apply (round_pays R runs Hwf Hruns). intros t _. apply attains_nothing, Qle_refl.
Qed.
End Costs.
