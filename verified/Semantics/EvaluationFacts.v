(** Lemma 2 of docs/semantics.md, and facts on results and tame terms.

    [of_outcome] and [of_result] are instances of [value_at], so its lemmas apply to both. *)
From Surely Require Import Prelude Semantics.Evaluation.

(** The product of [phi i t] over the terms [t] of a list, where [i] is the position. *)
Fixpoint product_over (phi : nat -> term -> Q) (ts : list term) : Q :=
  match ts with [] => 1 | t :: ts' => phi O t * product_over (fun i => phi (S i)) ts' end.

Section Values.
Variables (R : system) (stops : term -> bool).
Hypothesis Hwf : wf_system R.
Notation value := (value_at R stops).

Lemma value_at_stop phi n t : stops t = true -> value phi n t = phi t.
Proof using. Admitted.
Lemma value_at_nonneg phi n t : (forall u, 0 <= phi u) -> 0 <= value phi n t.
Proof using. Admitted.
(** Part 2. *)
Lemma value_at_move phi n t i d : stops t = false -> move R t i d ->
  expect d (value phi n) <= value phi (S n) t.
Proof using Hwf. Admitted.
(** A potential that no move increases bounds the value. *)
Lemma value_at_potential (domain : term -> Prop) phi (Phi : term -> Q) :
  (forall t, domain t -> 0 <= Phi t) ->
  (forall t, domain t -> stops t = true -> phi t <= Phi t) ->
  (forall t i d, domain t -> stops t = false -> move R t i d ->
     (forall p u, In (p, u) d -> domain u) /\ expect d Phi <= Phi t) ->
  forall n t, domain t -> value phi n t <= Phi t.
Proof using Hwf. Admitted.
Lemma value_at_le_on phi psi n t :
  (forall u, reaches R t u -> stops u = true -> phi u <= psi u) -> value phi n t <= value psi n t.
Proof using Hwf. Admitted.
Lemma value_at_le phi psi n t : (forall u, phi u <= psi u) -> value phi n t <= value psi n t.
Proof using Hwf. Admitted.
Lemma value_at_ext phi psi n t : (forall u, phi u == psi u) -> value phi n t == value psi n t.
Proof using Hwf. Admitted.
Lemma value_at_horizon phi m n t : (forall u, 0 <= phi u) -> (m <= n)%nat ->
  value phi m t <= value phi n t.
Proof using Hwf. Admitted.
Lemma value_at_const c n t : 0 <= c -> value (fun _ => c) n t <= c.
Proof using Hwf. Admitted.
Lemma value_at_plus phi psi n t :
  value (fun u => phi u + psi u) n t <= value phi n t + value psi n t.
Proof using Hwf. Admitted.
Lemma value_at_scale c phi n t : 0 <= c -> value (fun u => c * phi u) n t == c * value phi n t.
Proof using Hwf. Admitted.
Lemma value_at_sum {A} (phi : A -> term -> Q) l n t :
  value (fun u => sum (fun a => phi a u) l) n t <= sum (fun a => value (phi a) n t) l.
Proof using Hwf. Admitted.
End Values.

(** * Results and tame terms *)
Section Results.
Variable st : state.

Lemma reaches_normal t u : is_normal st t = true -> reaches st t u -> u = t.
Proof using. Admitted.
Lemma call_not_variable t : is_call st t = true -> is_variable t = false.
Proof using. Admitted.
Lemma is_call_subst s t : is_call st t = true -> is_call st (subst s t) = true.
Proof using. Admitted.
Lemma result_anf t u : result_of st t u -> is_anf st u = true.
Proof using. Admitted.
Lemma result_root t u : result_of st t u -> root u = root t.
Proof using. Admitted.
Lemma result_reaches t u : result_of st t u -> reaches st t u.
Proof using. Admitted.
Lemma result_refl t : is_variable t = false -> is_anf st t = true -> result_of st t t.
Proof using. Admitted.
Lemma result_of_anf t u : is_anf st t = true -> result_of st t u -> u = t.
Proof using. Admitted.
Lemma result_before f ls t t' rs u : reaches st t t' ->
  result_of st (Fun f (ls ++ t' :: rs)) u -> result_of st (Fun f (ls ++ t :: rs)) u.
Proof using. Admitted.

Lemma tame_reaches usable t u : tame st usable t -> reaches st t u -> tame st usable u.
Proof using. Admitted.
Lemma tame_subterm usable t u : tame st usable t -> In u (subterms t) -> tame st usable u.
Proof using. Admitted.
Lemma tame_tame_arguments usable t : tame st usable t -> tame_arguments st usable t.
Proof using. Admitted.
Lemma normal_tame usable t : is_normal st t = true -> tame st usable t.
Proof using. Admitted.
Lemma all_tame t : tame st (seq 0 (length (rules st))) t.
Proof using. Admitted.

Hypothesis Hwf : wf_system st.
Hypothesis Hinnermost : is_innermost st = true.

(** Part 1: [of_result] reads its function at the results only. *)
Lemma of_result_le_on V W n t : is_variable t = false ->
  (forall u, result_of st t u -> V u <= W u) -> of_result st V n t <= of_result st W n t.
Proof using Hwf Hinnermost. Admitted.
Lemma of_result_at_most V c n t : is_variable t = false -> 0 <= c ->
  (forall u, result_of st t u -> V u <= c) -> of_result st V n t <= c.
Proof using Hwf Hinnermost. Admitted.
End Results.

Section Products.
Variable R : system.
Hypothesis Hwf : wf_system R.

(** Part 3. *)
Lemma outcome_through_result phi n t : (forall u, 0 <= phi u) ->
  of_outcome R phi n t <= of_result R (of_outcome R phi n) n t.
Proof using Hwf. Admitted.

Hypothesis Hinnermost : is_innermost R = true.

(** Part 4. *)
Lemma of_result_product phi n f ts : (forall i u, 0 <= phi i u) ->
  of_result R (fun u => product_over phi (arguments u)) n (Fun f ts) <=
  product_over (fun i => of_outcome R (phi i) n) ts.
Proof using Hwf Hinnermost. Admitted.
End Products.
