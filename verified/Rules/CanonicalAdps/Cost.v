(** [canonical-adps] for the question [Cost]: the count of the canonical ADPs bounds the cost. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.
From Surely Require Import Semantics.CountFacts Semantics.Bounds Rules.CanonicalAdps.Check.

Lemma calls_at_most_size st t : (length (calls_in st t) <= size t)%nat.
Proof.
  unfold calls_in, size. induction (subterms t) as [|u l IH]; simpl; [lia |].
  destruct (is_call st u); simpl; lia.
Qed.

Lemma calls_at_start_sound st :
  bounded_on (start st) (calls_at_start st) (fun (_ : unit) t => Q_of_nat (length (calls_in st t))).
Proof.
  unfold calls_at_start. destruct (_ && _) eqn:E.
  - apply bounded_size. intros _ t _. apply Q_of_nat_le, calls_at_most_size.
  - apply bounded_const with (Q_of_nat 1). intros _ t Ht. apply Q_of_nat_le.
    apply andb_false_iff in E as [Hbasic | Hconstants].
    + now rewrite calls_in_basic_term by now apply start_term_is_basic.
    + rewrite calls_at_most_size. destruct t as [x | f [| a ts]]; try reflexivity.
      rewrite (proj2 (existsb_exists _ _)) in Hconstants; [easy |]. exists (length (a :: ts)).
      split; [| reflexivity]. apply nth_error_In with f, Ht, subterms_self.
Qed.

Lemma canonical_cost_invariant st C : wf_state st -> is_innermost st = true ->
  bound_le (calls_at_start st) C = true -> cost_invariant st C (canonical_subproblem st Cost).
Proof.
  intros Hwf Hinnermost Hle. pose proof (canonical_common st Cost Hwf Hinnermost) as Hcommon.
  split; try easy.
  - intros t c _ _ u _. apply all_tame.
  - apply bounded_zero. intros h t _. apply total_weight_zero; [now apply common_well_formed |].
    intros i b (a & <- & (j & r & _ & ->)%in_canonical_adps)%nth_error_In%in_map_iff.
    unfold those, is_bounded. simpl. destruct (is_free r); apply Qle_refl.
  - exact (bounded_weaken _ _ _ _ Hle (calls_at_start_sound st)).
Qed.

Theorem canonical_adps_cost st C P b : check_canonical_adps st Cost = Ok (P, b) ->
  wf_state st -> bound_le b C = true -> cost_solved st C P -> cost_goal st C.
Proof.
  intros (Hinnermost & -> & ->)%canonical_adps_ok Hwf Hle Hsolved.
  apply (bounded_reindex _ _ _ _ (Hsolved (canonical_cost_invariant st C Hwf Hinnermost Hle))).
  intros n t _. exists (n, n). eapply Qle_trans; [now apply cost_bounded_by_total |].
  cbn [adps canonical_subproblem is_cost]. rewrite map_id.
  apply total_weight_le; [now apply canonical_well_formed |].
  intros i a (j & r & Hr & ->)%nth_error_In%in_canonical_adps.
  unfold those, is_counted, unit_price. simpl. rewrite (rule_at_nth st j r Hr).
  destruct (is_free r); apply Qle_refl.
Qed.
