(** What the classes of bounds are closed under, and that a finite cost implies [AST]. *)
From Surely Require Import Prelude Semantics.Deadlines.
From Surely Require Export Semantics.Rates.

Lemma nat_above q : exists n, q <= Q_of_nat n.
Proof. destruct (archimedes q 1) as [n H]; [lra |]. exists n. lra. Qed.

Lemma Qmult_le_mono a b c d : 0 <= a <= b -> 0 <= c <= d -> a * c <= b * d.
Proof. nra. Qed.

Lemma bound_finite_or_not C : C = FiniteBound \/ C <> FiniteBound.
Proof. destruct C; auto; now right. Qed.

Section Basics.
Context {I : Type} (domain : term -> Prop).
Implicit Types (F : I -> term -> Q).

Lemma bounded_by_growth C b F :
  grows C b -> (forall i t, domain t -> F i t <= Q_of_nat (b (size t))) -> bounded_on domain C F.
Proof using.
  intros (c & k & Hb) H.
  assert (Hrate : forall i t, domain t -> F i t <= Q_of_nat (c * rate C k (size t))).
  { intros i t Ht. eapply Qle_trans; [now apply H | apply Q_of_nat_le, Hb, size_positive]. }
  destruct C; try now exists c, k. intros t Ht. eauto.
Qed.

Lemma bounded_rate C F : C <> FiniteBound -> bounded_on domain C F ->
  exists c k, forall i t, domain t -> F i t <= Q_of_nat (c * rate C k (size t)).
Proof using. now destruct C. Qed.

Lemma bounded_finite C F t : bounded_on domain C F -> domain t -> exists q, forall i, F i t <= q.
Proof using. destruct C; [intros (c & k & H) Ht; eauto.. | auto]. Qed.

Lemma bounded_weaken B C F : bound_le B C = true -> bounded_on domain B F -> bounded_on domain C F.
Proof using.
  intros Hle H. destruct (bound_finite_or_not C) as [-> | HC]; [intros t; now apply bounded_finite with B |].
  apply bounded_rate in H as (c & k & H); [| intros ->; now destruct C].
  apply (bounded_by_growth C (fun n => c * rate B k n)%nat); [| assumption].
  apply (grows_weaken B), grows_rate. assumption.
Qed.

Lemma bounded_const C q F : (forall i t, domain t -> F i t <= q) -> bounded_on domain C F.
Proof using.
  intros H. destruct (nat_above q) as [c Hc]. apply (bounded_by_growth C _ F (grows_const C c)).
  eauto using Qle_trans.
Qed.

Lemma bounded_zero C F : (forall i t, domain t -> F i t <= 0) -> bounded_on domain C F.
Proof using. apply bounded_const. Qed.

Lemma bounded_size F :
  (forall i t, domain t -> F i t <= Q_of_nat (size t)) -> bounded_on domain (PolyBound 1) F.
Proof using. exact (bounded_by_growth _ _ F grows_size). Qed.

Lemma bounded_plus C F G : bounded_on domain C F -> bounded_on domain C G ->
  bounded_on domain C (fun i t => F i t + G i t).
Proof using.
  intros HF HG. destruct (bound_finite_or_not C) as [-> | HC].
  - intros t Ht. destruct (HF t Ht) as [p Hp], (HG t Ht) as [q Hq]. exists (p + q).
    intros i. now apply Qplus_le_compat.
  - apply bounded_rate in HF as (c & j & HF), HG as (d & k & HG); try assumption.
    apply (bounded_by_growth C _ _ (grows_plus C _ _ (grows_rate C c j) (grows_rate C d k))).
    intros i t Ht. rewrite Q_of_nat_add. apply Qplus_le_compat; auto.
Qed.

Lemma bounded_scale C q F :
  0 <= q -> bounded_on domain C F -> bounded_on domain C (fun i t => q * F i t).
Proof using.
  intros Hq HF. destruct (bound_finite_or_not C) as [-> | HC].
  - intros t Ht. destruct (HF t Ht) as [p Hp]. exists (q * p). intros i. specialize (Hp i). nra.
  - apply bounded_rate in HF as (c & k & HF); [| assumption]. destruct (nat_above q) as [e He].
    apply (bounded_by_growth C _ _ (grows_scale C e _ (grows_rate C c k))).
    intros i t Ht%(HF i). rewrite Q_of_nat_mul.
    pose proof (Q_of_nat_nonneg (c * rate C k (size t))). nra.
Qed.

Lemma bounded_times A B F G : (forall i t, domain t -> 0 <= F i t) ->
  bounded_on domain A F -> bounded_on domain B G ->
  bounded_on domain (times A B) (fun i t => F i t * G i t).
Proof using.
  intros Hpos HF HG.
  assert (Hmul : forall x y p q, 0 <= x -> x <= p -> y <= q -> 0 <= q -> x * y <= p * q) by (intros; nra).
  assert (Hfinite : bounded_on domain FiniteBound (fun i t => F i t * G i t)).
  { intros t Ht. destruct (bounded_finite A F t HF Ht) as [p Hp], (bounded_finite B G t HG Ht) as [q Hq].
    destruct (nat_above q) as [n Hn]. exists (p * Q_of_nat n). intros i.
    apply Hmul; eauto using Qle_trans, Q_of_nat_nonneg. }
  destruct (bound_finite_or_not A) as [-> | HA]; [now destruct B |].
  destruct (bound_finite_or_not B) as [-> | HB]; [now destruct A |].
  apply bounded_rate in HF as (c & j & HF), HG as (d & k & HG); try assumption.
  apply (bounded_by_growth _ _ _ (grows_times A B _ _ (grows_rate A c j) (grows_rate B d k))).
  intros i t Ht. rewrite Q_of_nat_mul. apply Hmul; auto using Q_of_nat_nonneg.
Qed.
End Basics.

(** Each term has a counterpart, whose size is larger by at most a constant. *)
Lemma bounded_transfer {I J} (domain domain' : term -> Prop) C extra
    (F : I -> term -> Q) (G : J -> term -> Q) :
  bounded_on domain' C G ->
  (forall t, domain t -> exists u, domain' u /\ (size u <= size t + extra)%nat /\
     forall i, exists j, F i t <= G j u) ->
  bounded_on domain C F.
Proof.
  intros HG H. destruct (bound_finite_or_not C) as [-> | HC].
  - intros t (u & Hu & _ & Hle)%H. destruct (HG u Hu) as [q Hq]. exists q. intros i.
    destruct (Hle i) as [j Hj]. eauto using Qle_trans.
  - apply bounded_rate in HG as (c & k & HG); [| assumption].
    apply (bounded_by_growth _ C _ _ (grows_scale C c _ (grows_stretched_rate C k (S extra)))).
    intros i t (u & Hu & Hsize & Hle)%H. destruct (Hle i) as [j Hj]. apply (Qle_trans _ _ _ Hj), (Qle_trans _ _ _ (HG j u Hu)).
    pose proof (size_positive t). pose proof (size_positive u).
    apply Q_of_nat_le, Nat.mul_le_mono_l, rate_mono; nia.
Qed.

Lemma bounded_reindex {I J} domain C (F : I -> term -> Q) (G : J -> term -> Q) :
  bounded_on domain C G -> (forall i t, domain t -> exists j, F i t <= G j t) ->
  bounded_on domain C F.
Proof.
  intros HG H. apply (bounded_transfer _ _ C 0 F G HG). intros t Ht. exists t. auto with arith.
Qed.

Lemma bounded_le {I} domain C (F G : I -> term -> Q) :
  bounded_on domain C G -> (forall i t, domain t -> F i t <= G i t) -> bounded_on domain C F.
Proof. intros HG H. apply (bounded_reindex _ C F G HG). eauto. Qed.

(** * Markov's inequality *)

Lemma markov R : wf_system R ->
  forall n k t, Q_of_nat k * worst_chance R k n t <= worst_cost R unit_price n t.
Proof.
  intros Hwf n. induction n as [|n IH]; intros [|k] t;
    try (change (Q_of_nat 0) with 0; rewrite Qmult_0_l; apply worst_cost_nonneg); [simpl; lra |].
  cbn [worst_chance].
  match goal with |- context [maximum ?F ?l] =>
    destruct (maximum_attained F l) as [-> | ([i d] & Hm%moves_move & ->)] end;
    [rewrite Qmult_0_r; apply worst_cost_nonneg |].
  eapply Qle_trans; [| exact (worst_cost_move R Hwf unit_price n t i d Hm)].
  apply (move_dist R Hwf) in Hm.
  rewrite <- expect_scale, <- (expect_const d (unit_price _) Hm), <- expect_plus.
  apply expect_le; [assumption |]. intros _ u _. unfold unit_price at 1. cbn [fst].
  destruct (is_free _); [specialize (IH (S k) u); lra |].
  rewrite Q_of_nat_S. specialize (IH k u). pose proof (worst_chance_range R Hwf n k u). lra.
Qed.

Lemma finite_cost_ends R t q :
  wf_system R -> (forall n, worst_cost R unit_price n t <= q) -> ends_from R t.
Proof.
  intros Hwf Hq eps Heps. destruct (archimedes q eps Heps) as [k Hk]. exists k. intros n.
  pose proof (markov R Hwf n k t). specialize (Hq n). pose proof (Q_of_nat_nonneg k). nra.
Qed.

Lemma cost_goal_ends st C : wf_system (sys st) -> cost_goal st C -> ast_goal st.
Proof.
  intros Hwf H. apply (uniform_ast_goal st Hwf). intros t Ht.
  destruct (bounded_finite _ C _ t H Ht) as [q Hq]. now apply finite_cost_ends with q.
Qed.
