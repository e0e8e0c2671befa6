(** Lemmas 3 and 4 of docs/semantics.md, and how counts depend on the weights. *)
From Surely Require Import Prelude Semantics.Evaluation Semantics.EvaluationFacts Semantics.Counts.

(** The weight of the ADPs at the listed positions. *)
Definition listed (marked : list nat) : nat -> adp -> Q := fun i _ => indicator (mem i marked).

(** What the lemmas on counts need of a list of ADPs. *)
Record well_formed (st : state) (l : list adp) : Prop := {
  formed_rules : wf_system st;
  formed_innermost : is_innermost st = true;
  formed_adps : forall a, In a l -> wf_adp st a }.

Lemma common_well_formed st P : common_invariant st P -> well_formed st (adps P).
Proof. Admitted.

Lemma probability_nonneg (st : state) a c : wf_system st -> 0 <= probability st a c.
Proof. Admitted.

Lemma count_nonneg st l weight m n u : 0 <= count st l weight m n u.
Proof. Admitted.

Lemma total_nonneg st l weight h t : 0 <= total st l weight h t.
Proof. Admitted.

Section Counts.
Variables (st : state) (l : list adp).
Hypothesis Hl : well_formed st l.

Lemma value_of_calls_le_on V W m a s : In a l ->
  (forall c u, In c (calls a) -> result_of st (subst s (callee c)) u -> V u <= W u) ->
  value_of_calls st V m a s <= value_of_calls st W m a s.
Proof using Hl. Admitted.

(** The count at a term covers each ADP that matches it. *)
Lemma count_step weight m n i a s : nth_error l i = Some a ->
  weight i a + value_of_calls st (count st l weight m n) m a s <=
  count st l weight m (S n) (subst s (pattern a)).
Proof using Hl. Admitted.

Lemma count_horizons weight m m' n n' u : (m <= m')%nat -> (n <= n')%nat ->
  count st l weight m n u <= count st l weight m' n' u.
Proof using Hl. Admitted.

(** Lemma 3, for a bound [W n] at each depth [n] that is infinite outside [domain]. *)
Lemma count_below_family (domain : term -> Prop) (W : nat -> term -> Q) weight m :
  (forall n u, domain u -> is_anf st u = true -> 0 <= W n u) ->
  (forall n i a s u, domain u -> nth_error l i = Some a -> matches st a s u ->
     (forall c v, In c (calls a) -> result_of st (subst s (callee c)) v -> domain v) /\
     weight i a + value_of_calls st (W n) m a s <= W (S n) u) ->
  forall n u, domain u -> is_anf st u = true -> count st l weight m n u <= W n u.
Proof using Hl. Admitted.

(** Lemma 3. *)
Lemma count_below (domain : term -> Prop) (W : term -> Q) weight m :
  (forall u, domain u -> is_anf st u = true -> 0 <= W u) ->
  (forall i a s u, domain u -> nth_error l i = Some a -> matches st a s u ->
     (forall c v, In c (calls a) -> result_of st (subst s (callee c)) v -> domain v) /\
     weight i a + value_of_calls st W m a s <= W u) ->
  forall n u, domain u -> is_anf st u = true -> count st l weight m n u <= W u.
Proof using Hl. Admitted.

Lemma total_below_family live (W : nat -> term -> Q) weight m : closed st l live ->
  (forall n u, is_anf st u = true -> 0 <= W n u) ->
  (forall n i a s u, live i -> nth_error l i = Some a -> matches st a s u ->
     weight i a + value_of_calls st (W n) m a s <= W (S n) u) ->
  forall n t, start st t -> total st l weight (m, n) t <= sum (of_result st (W n) m) (calls_in st t).
Proof using Hl. Admitted.

(** Lemma 4. *)
Lemma total_below live (W : term -> Q) weight m : closed st l live ->
  (forall u, is_anf st u = true -> 0 <= W u) ->
  (forall i a s u, live i -> nth_error l i = Some a -> matches st a s u ->
     weight i a + value_of_calls st W m a s <= W u) ->
  forall n t, start st t -> total st l weight (m, n) t <= sum (of_result st W m) (calls_in st t).
Proof using Hl. Admitted.

Lemma closed_all : closed st l (fun _ => True).
Proof using. Admitted.

Lemma count_weight_le w w' m n u : (forall i a, nth_error l i = Some a -> w i a <= w' i a) ->
  count st l w m n u <= count st l w' m n u.
Proof using Hl. Admitted.

Lemma count_weight_plus w w1 w2 m n u :
  (forall i a, nth_error l i = Some a -> w i a <= w1 i a + w2 i a) ->
  count st l w m n u <= count st l w1 m n u + count st l w2 m n u.
Proof using Hl. Admitted.

Lemma total_weight_le w w' h t : (forall i a, nth_error l i = Some a -> w i a <= w' i a) ->
  total st l w h t <= total st l w' h t.
Proof using Hl. Admitted.

Lemma total_weight_plus w w1 w2 h t :
  (forall i a, nth_error l i = Some a -> w i a <= w1 i a + w2 i a) ->
  total st l w h t <= total st l w1 h t + total st l w2 h t.
Proof using Hl. Admitted.

Lemma total_weight_zero w h t : (forall i a, nth_error l i = Some a -> w i a <= 0) ->
  total st l w h t <= 0.
Proof using Hl. Admitted.
End Counts.

(** * Marking *)

Definition mark (marked : list nat) (i : nat) (a : adp) : adp :=
  if mem i marked then with_status Bounded a else a.

Lemma total_mark_bounded st P marked weight h t : well_formed st (adps P) ->
  total st (adps (mark_bounded P marked)) weight h t ==
  total st (adps P) (fun i a => weight i (mark marked i a)) h t.
Proof. Admitted.

Lemma mark_bounded_common st P marked :
  common_invariant st P -> common_invariant st (mark_bounded P marked).
Proof. Admitted.

(** ADPs that are within the bound may become bounded. *)
Lemma mark_bounded_cost st C P marked :
  (cost_invariant st C P -> bounded_on (start st) C (total st (adps P) (listed marked))) ->
  cost_solved st C (mark_bounded P marked) -> cost_solved st C P.
Proof. Admitted.

Lemma nothing_counted_cost st C P : existsb is_counted (adps P) = false -> cost_solved st C P.
Proof. Admitted.

(** * The canonical ADPs *)

Lemma canonical_wf st i r : wf_state st -> nth_error (rules st) i = Some r ->
  wf_adp st (canonical st i r).
Proof. Admitted.

Lemma canonical_well_formed st : wf_state st -> is_innermost st = true ->
  well_formed st (map_indexed (canonical st) (rules st)).
Proof. Admitted.

Lemma canonical_common st q : wf_state st -> is_innermost st = true ->
  common_invariant st (canonical_subproblem st q).
Proof. Admitted.

Lemma cost_bounded_by_total st (price : rule -> Q) n t : wf_state st -> is_innermost st = true ->
  worst_cost st price n t <=
  total st (map_indexed (canonical st) (rules st)) (fun _ a => price (rule_at st (origin a))) (n, n) t.
Proof. Admitted.
