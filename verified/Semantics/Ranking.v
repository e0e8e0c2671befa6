(** What a reduction pair shows under the question [AlmostSure], in terms of runs alone. *)
From Surely Require Import Prelude Semantics.RealChains.

Section Ranking.
Variables (st : state) (P : subproblem) (strict : list nat).

(** [value t] is the current value [A[t]] of docs/interpretations.md. [valued t] says that it
    exists, and that the arguments of [t] are tame. [gap] is the least drop of a strict ADP. *)
Record ranking (valued : term -> Prop) (value : term -> Q) (gap : Q) : Prop := {
  gap_positive : 0 < gap;
  value_nonneg : forall t, 0 <= value t;
  (** Lemma 8(2), for a step at [u] below the root of [t]. *)
  value_below : forall t j q u i d, valued t -> subterm_at t (j :: q) = Some u ->
    is_anf st u = true -> move st u i d ->
    (forall p v, In (p, v) d -> valued (replace_at t (j :: q) v)) /\
    expect d (fun v => value (replace_at t (j :: q) v)) <= value t;
  (** Lemma 8(1), and the inequality of a counted ADP. *)
  value_of_adp : forall a s u, In a (adps P) -> is_counted a = true -> matches st a s u ->
    (forall c, In c (calls a) -> valued (subst s (callee c))) /\
    sum (fun c => probability st a c * value (subst s (callee c))) (calls a) <= value u;
  (** A strict ADP has a dropping branch [b], which raises no value above it. *)
  value_drops : forall k a s u d, In k strict -> nth_error (adps P) k = Some a ->
    is_counted a = true -> matches st a s u -> move st u (origin a) d ->
    exists b p v, nth_error d b = Some (p, v) /\ gap + over_branch a s b value <= value u /\
      forall t j q, valued t -> subterm_at t (j :: q) = Some u ->
        value (replace_at t (j :: q) v) <= value t }.
End Ranking.
