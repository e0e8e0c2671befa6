(** [knowledge-propagation] for the question [Cost]: an ADP fires at most once for each start call,
    and for each call of a predecessor. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.
From Surely Require Import Semantics.CountFacts Semantics.Bounds Rules.KnowledgePropagation.Check.

Section Propagation.
Variables (st : state) (l : list adp) (live : nat -> Prop) (j : nat).
Hypothesis Hl : well_formed st l.
Hypothesis Hclosed : closed st l live.
Hypothesis Hbefore : forall i a b, live i -> nth_error l i = Some a -> nth_error l j = Some b ->
  follows st a b -> is_bounded a = true.

Definition most_calls : Q := maximum (fun a => Q_of_nat (length (calls a))) l.

(** 1 where the ADP at [j] matches. *)
Definition hit (u : term) : Q :=
  match nth_error l j with Some b => if matcher (pattern b) u then 1 else 0 | None => 0 end.

Lemma hit_range u : 0 <= hit u <= 1.
Proof using. clear. unfold hit. destruct (nth_error l j); [destruct (matcher _ u) |]; lra. Qed.

Lemma expected_hit_range m t : 0 <= of_result st hit m t <= 1.
Proof using Hl.
  split; [apply value_at_nonneg, hit_range |].
  eapply Qle_trans;
    [apply (value_at_le st) with (psi := fun _ => 1); [apply Hl | apply hit_range] |].
  apply value_at_const; [apply Hl | lra].
Qed.

Lemma hits_of_calls m i a s u : live i -> nth_error l i = Some a -> matches st a s u ->
  value_of_calls st hit m a s <= most_calls * indicator (is_bounded a).
Proof using Hl Hbefore.
  intros Hi Ha [-> Hanf]. pose proof (nth_error_In _ _ Ha) as Hin.
  destruct (is_bounded a) eqn:Hbounded; simpl.
  - rewrite Qmult_1_r. eapply Qle_trans; [| exact (le_maximum _ l a Hin)]. cbv beta.
    rewrite <- (Qmult_1_l (Q_of_nat _)), <- sum_const. apply sum_le. intros c Hc.
    pose proof (expected_hit_range m (subst s (callee c))).
    assert (probability st a c <= 1) by (apply probability_at_most_one; auto; now apply Hl). nra.
  - rewrite Qmult_0_r. apply (value_of_calls_zero st l Hl); [assumption |]. intros c v Hc Hv.
    unfold hit. destruct (nth_error l j) as [b |] eqn:Hb; [| lra].
    destruct (matcher (pattern b) v) as [s' |] eqn:E; [| lra].
    rewrite (Hbefore i a b) in Hbounded; try easy. exists c. split; [assumption |].
    exists s, s', v. repeat split; eauto using matcher_sound, result_anf.
Qed.

Lemma propagated_total h t : start st t -> total st l (listed [j]) h t <=
  Q_of_nat (length (calls_in st t)) + most_calls * total st l (those is_bounded) h t.
Proof using Hl Hclosed Hbefore.
  destruct h as [m n]. intros Ht. pose proof (formed_rules st l Hl) as Hwf.
  assert (HK : 0 <= most_calls) by apply maximum_nonneg.
  set (V := count st l (those is_bounded) m). eapply Qle_trans.
  - apply (total_below_family st l Hl live (fun k u => hit u + most_calls * V k u));
      [assumption | | | assumption].
    + intros k u _. pose proof (hit_range u). assert (0 <= V k u) by apply count_nonneg. nra.
    + intros k i a s u Hi Ha Hmatch. pose proof (hits_of_calls m i a s u Hi Ha Hmatch) as Hhits.
      destruct Hmatch as [-> _].
      pose proof (count_step st l Hl (those is_bounded) m k i a s Ha) as Hcount.
      pose proof (value_of_calls_plus st Hwf hit (fun u => most_calls * V k u) m a s) as Hsplit.
      rewrite value_of_calls_scale in Hsplit by assumption.
      assert (Hown : listed [j] i a <= hit (subst s (pattern a))).
      { unfold listed. simpl. destruct (Nat.eqb_spec i j) as [E | _]; [| apply hit_range].
        unfold hit. rewrite <- E, Ha. destruct (matcher_complete s (pattern a)) as (s' & -> & _).
        apply Qle_refl. }
      fold V in Hcount. unfold those in Hcount. nra.
  - unfold total. rewrite <- (Qmult_1_l (Q_of_nat _)), <- sum_const, <- sum_scale, <- sum_plus.
    apply sum_le. intros c _. eapply Qle_trans; [now apply value_at_plus |].
    rewrite value_at_scale by assumption. apply Qplus_le_l, expected_hit_range.
Qed.
End Propagation.

Theorem knowledge_propagation_cost st C P marked P' :
  check_knowledge_propagation st P marked = Ok P' -> asks P = Cost ->
  cost_solved st C P' -> cost_solved st C P.
Proof.
  intros H _. revert H. apply knowledge_propagation_back. intros Q graph j Hgraph Hbefore.
  apply mark_bounded_cost. intros Hinv.
  destruct (graph_closed st C Q Hinv graph Hgraph) as (live & Hclosed & Hlisted).
  eapply bounded_le; [| intros h t; apply (propagated_total st (adps Q) live j)].
  - apply bounded_plus; [| apply bounded_scale; [apply maximum_nonneg | apply Hinv]].
    apply (bounded_reindex _ _ _ _ (start_calls_within st C Q Hinv)). intros _ t _.
    exists tt. apply Qle_refl.
  - apply common_well_formed, Hinv.
  - assumption.
  - intros i a b Hi Ha Hb Hfollows. specialize (Hbefore i (Hlisted i a j b Hi Ha Hb Hfollows)).
    unfold holds_at in Hbefore. now rewrite Ha in Hbefore.
Qed.
