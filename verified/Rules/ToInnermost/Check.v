(** [to-innermost]: the conditions. *)
From Surely Require Import Prelude Semantics.Eager Rewriting.Slots Rewriting.Overlaps.

Definition repeats_none (xs : list nat) (t : term) : bool :=
  distinct (filter (fun x => mem x xs) (variables t)).

Section Check.
Variables (st : state) (active : list slot) (choosing : list nat).

Definition is_active (f i : nat) : bool :=
  starts_anywhere st || existsb (fun '(g, j) => (f =? g) && (i =? j)) active.
Definition is_choosing (f : nat) : bool := mem f choosing.
Definition may_choose (r : rule) : bool :=
  match lhs r with Fun f _ => is_choosing f | Var _ => false end.

Definition check_branch (r : rule) (unevaluated : list nat) (b : term) : result unit :=
  require repeats_none unevaluated b otherwise "a rule may copy a term that is not a normal form";
  require confined is_active (is_callable st) unevaluated b
    otherwise "a slot may hold a call, but is not active";
  require outside_calls st is_choosing b otherwise "a call has a choice below it";
  require may_choose r || negb (bears is_choosing [] b) otherwise "a rule leads to a choice";
  Ok tt.

Definition check_rule (i : nat) (r : rule) : result unit :=
  let unevaluated := exposed is_active (lhs r) in
  require may_choose r || has_no_rival st i r otherwise "two left sides overlap";
  require repeats_none unevaluated (lhs r)
    otherwise "a rule is not left-linear in what may be a call";
  check_all (fun b => check_branch r unevaluated (snd b)) (branches r).
End Check.

Definition check_to_innermost (st : state) (q : question) (active : list slot) (choosing : list nat)
    : result (state * bound) :=
  require negb (is_innermost st) otherwise "the strategy is innermost already";
  require negb (starts_anywhere st) || is_empty choosing
    otherwise "a start term may have a choice below a call";
  require is_overlay st otherwise "a left side overlaps below its root";
  do _ <- check_all (fun '(i, r) => check_rule st active choosing i r) (enumerate (rules st));
  Ok (eager st (starts st), PolyBound 0).
