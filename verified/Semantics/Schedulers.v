(** The worst cost and chance of Semantics/Moves.v are those of the schedulers of Spec.v. *)
From Coq Require Import Classical IndefiniteDescription.
From Surely Require Import Prelude.

Section Schedulers.
Variable R : system.
Hypothesis Hwf : wf_system R.

Lemma step_dist t c d : step R t c d -> is_dist d.
Proof using Hwf. intros (i & Hm & _)%step_move. eauto using move_dist. Qed.

Lemma mean_le_expect d F G : is_dist d -> (forall i t, F i t <= G t) -> mean d F <= expect d G.
Proof using. intros [Hpos _] H. rewrite <- mean_expect. apply mean_le. eauto. Qed.

Lemma expect_le_mean d F G : is_dist d -> (forall i t, G t <= F i t) -> expect d G <= mean d F.
Proof using. intros [Hpos _] H. rewrite <- mean_expect. apply mean_le. eauto. Qed.

Lemma expected_le_worst sch n : forall h t, expected_cost R sch n h t <= worst_cost R cost n t.
Proof using Hwf.
  induction n as [|n IH]; intros h t; [apply Qle_refl |]. cbn [expected_cost].
  pose proof (pick_legal R sch h t) as Hstep.
  destruct (pick R sch h t) as [[c d] |]; [| apply worst_cost_nonneg].
  apply step_move in Hstep as (i & Hm & ->).
  eapply Qle_trans; [| apply worst_cost_move; eassumption].
  apply Qplus_le_r, mean_le_expect; eauto using move_dist.
Qed.

Lemma counted_le_worst sch n : forall k h t, prob_counted R sch k n h t <= worst_chance R k n t.
Proof using Hwf.
  induction n as [|n IH]; intros [|k] h t; try apply Qle_refl. cbn [prob_counted worst_chance].
  pose proof (pick_legal R sch h t) as Hstep.
  destruct (pick R sch h t) as [[c d] |]; [| apply maximum_nonneg].
  apply step_move in Hstep as (i & Hm & ->).
  eapply Qle_trans; [| apply le_best_move; eassumption].
  apply mean_le_expect; eauto using move_dist.
Qed.

Lemma worst_cost_at_most t q : (forall n, worst_cost R cost n t <= q) -> cost_at_most R t q.
Proof using Hwf. intros H sch n. eapply Qle_trans; [apply expected_le_worst | apply H]. Qed.

Lemma move_cost_nonneg t i d : move R t i d -> 0 <= cost (rule_at R i).
Proof using Hwf. intros Hr%move_rule%nth_error_In. apply (Hwf _ Hr). Qed.

(** A choice that attains the worst cost, if [n] more steps follow it. *)
Definition is_worst_choice n t (o : option (Q * dist)) : Prop :=
  match o with
  | Some (c, d) => step R t c d /\ worst_cost R cost (S n) t <= c + expect d (worst_cost R cost n)
  | None => normal_form R t /\ worst_cost R cost (S n) t <= 0
  end.

Lemma worst_choice_exists n t : exists o, is_worst_choice n t o.
Proof using Hwf.
  set (value := fun m : nat * dist =>
    cost (rule_at R (fst m)) + expect (snd m) (worst_cost R cost n)).
  assert (Hbest : worst_cost R cost (S n) t = maximum value (moves R t)) by reflexivity.
  destruct (maximum_attained value (moves R t)) as [Hzero | ([i d] & Hm%moves_move & E)].
  - destruct (is_normal R t) eqn:Hnormal.
    + exists None. split; [now apply is_normal_iff | rewrite Hbest; lra].
    + destruct (progress R t Hnormal) as (i & d & Hm). exists (Some (cost (rule_at R i), d)).
      split; [now apply move_step |]. pose proof (move_cost_nonneg t i d Hm).
      assert (0 <= expect d (worst_cost R cost n))
        by eauto using expect_at_least, move_dist, worst_cost_nonneg.
      rewrite Hbest. lra.
  - exists (Some (cost (rule_at R i), d)). split; [now apply move_step |].
    rewrite Hbest, E. apply Qle_refl.
Qed.

Lemma worst_cost_exceeds_at n t q : q < worst_cost R cost n t -> cost_exceeds R t q.
Proof using Hwf.
  intros Hq.
  destruct (functional_choice (fun '(h, u) => is_worst_choice (n - S (@length (term * nat) h)) u))
    as [choice Hchoice]; [intros [h u]; apply worst_choice_exists |].
  assert (Hlegal : forall h u, match choice (h, u) with
    | Some (c, d) => step R u c d | None => normal_form R u end).
  { intros h u. specialize (Hchoice (h, u)). destruct (choice (h, u)) as [[c d] |]; apply Hchoice. }
  set (sch := {| pick h u := choice (h, u); pick_legal := Hlegal |}). exists sch, n.
  enough (H : forall m h u, (m + length h = n)%nat ->
                            worst_cost R cost m u <= expected_cost R sch m h u).
  { eapply Qlt_le_trans; [exact Hq | apply H; simpl; lia]. }
  induction m as [|m IH]; intros h u Hlength; [apply Qle_refl |].
  cbn [expected_cost pick sch]. specialize (Hchoice (h, u)). cbv beta iota in Hchoice. unfold history in *.
  replace (n - S (length h))%nat with m in Hchoice by lia.
  destruct (choice (h, u)) as [[c d] |]; [| apply Hchoice]. destruct Hchoice as [Hstep Hle].
  eapply Qle_trans; [exact Hle |]. apply Qplus_le_r, expect_le_mean; [eauto using step_dist |].
  intros i v. apply IH. simpl. lia.
Qed.

(** * A finite cost gives almost-sure termination *)

Lemma mean_affine a b d : forall F,
  mean d (fun i t => a * F i t + b) == a * mean d F + b * mean d (fun _ _ => 1).
Proof using.
  induction d as [|[p t] d IH]; intros F; simpl; [ring |]. rewrite (IH (fun i => F (S i))). ring.
Qed.

Lemma mean_affine_le d a b a' b' F G : is_dist d ->
  (forall i u, a * F i u + b <= a' * G i u + b') -> a * mean d F + b <= a' * mean d G + b'.
Proof using.
  intros [Hpos Hsum] H. rewrite <- mean_expect in Hsum.
  assert (Hle : mean d (fun i u => a * F i u + b) <= mean d (fun i u => a' * G i u + b'))
    by (apply mean_le; eauto).
  rewrite !mean_affine, Hsum in Hle. lra.
Qed.

Lemma least_cost_exists : exists e, 0 < e /\ forall r, In r (rules R) -> 0 < cost r -> e <= cost r.
Proof using.
  induction (rules R) as [|r l (e & He & IH)]; [now exists 1 |].
  destruct (Qlt_le_dec 0 (cost r)), (Qlt_le_dec (cost r) e);
    [exists (cost r) | exists e..]; (split; [assumption |]);
    intros r' [<- | Hr'] Hpos; try specialize (IH r' Hr' Hpos); lra.
Qed.

(** Markov's inequality. Each counted step costs at least [e]. *)
Lemma counted_le_cost e sch : 0 < e -> (forall r, In r (rules R) -> 0 < cost r -> e <= cost r) ->
  forall n k h t, e * Q_of_nat k * prob_counted R sch k n h t <= expected_cost R sch n h t.
Proof using Hwf.
  intros He Hleast. induction n as [|n IH]; intros k h t.
  { destruct k; simpl; [change (Q_of_nat 0) with 0 |]; lra. }
  cbn [prob_counted expected_cost]. pose proof (pick_legal R sch h t) as Hstep.
  destruct (pick R sch h t) as [[c d] |]; [| destruct k; [change (Q_of_nat 0) with 0 |]; lra].
  pose proof (step_dist t c d Hstep) as Hd. apply step_move in Hstep as (i & Hm & Hc).
  pose proof (move_cost_nonneg t i d Hm) as Hnonneg.
  specialize (Hleast _ (nth_error_In _ _ (move_rule R t i d Hm))). rewrite <- Hc in *.
  set (E := mean d (fun i => expected_cost R sch n ((t, i) :: h))).
  set (P := fun j => mean d (fun i => prob_counted R sch j n ((t, i) :: h))).
  assert (Hnext : forall j, e * Q_of_nat j * P j + 0 <= 1 * E + 0).
  { intros j. apply mean_affine_le; [assumption |]. intros b u. specialize (IH j ((t, b) :: h) u). lra. }
  assert (Hone : forall j, 1 * P j + 0 <= 0 * E + 1).
  { intros j. apply mean_affine_le; [assumption |]. intros b u.
    pose proof (counted_le_worst sch n j ((t, b) :: h) u).
    pose proof (worst_chance_range R Hwf n j u). lra. }
  destruct k as [|k]; [specialize (Hnext O); change (Q_of_nat 0) with 0 in *; lra |].
  destruct (Qeq_bool c 0) eqn:Hfree.
  - fold (P (S k)). specialize (Hnext (S k)). lra.
  - apply Qeq_bool_neq in Hfree. fold (P k). specialize (Hnext k). specialize (Hone k).
    assert (e <= c) by (apply Hleast; lra). rewrite Q_of_nat_S. nra.
Qed.

Lemma finite_cost_ends_surely t q sch eps : cost_at_most R t q -> 0 < eps ->
  exists k, forall n, prob_counted R sch k n [] t <= eps.
Proof using Hwf.
  intros Hq Heps. destruct least_cost_exists as (e & He & Hleast).
  destruct (archimedes q (e * eps)) as [k Hk]; [nra |]. exists k. intros n.
  pose proof (counted_le_cost e sch He Hleast n k [] t). pose proof (Hq sch n).
  pose proof (Q_of_nat_nonneg k). assert (0 <= e * Q_of_nat k) by nra.
  apply Qnot_lt_le. intros Hlarge. nra.
Qed.
End Schedulers.
