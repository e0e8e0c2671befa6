(** [canonical-adps]: each rule becomes an ADP in which every defined symbol is annotated. *)
From Surely Require Import Prelude.

(** How many calls a start term can hold. *)
Definition calls_at_start (st : state) : bound :=
  PolyBound (if starts_anywhere st && existsb (Nat.ltb 0) (arities st) then 1 else 0).

Definition check_canonical_adps (st : state) (q : question) : result (subproblem * bound) :=
  require is_innermost st otherwise "ADPs need innermost rewriting";
  Ok (canonical_subproblem st q, calls_at_start st).

Lemma canonical_adps_ok st q P b : check_canonical_adps st q = Ok (P, b) ->
  is_innermost st = true /\ P = canonical_subproblem st q /\ b = calls_at_start st.
Proof. unfold check_canonical_adps. intros H. required H as Hin. now injection H as <- <-. Qed.

Lemma canonical_adps_asks st q P b : check_canonical_adps st q = Ok (P, b) -> asks P = q.
Proof. now intros (_ & -> & _)%canonical_adps_ok. Qed.
