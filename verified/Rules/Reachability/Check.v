(** [reachability]: a rule never fires if its left side has a defined symbol where no run from a
    basic term puts it, or if its root is no entry and no other rule calls it. *)
From Surely Require Import Prelude Semantics.Subsystem.

(** The slot of each argument of each subterm, with that argument. *)
Definition slots (t : term) : list (slot * term) :=
  flat_map (fun u => match u with
    | Fun f ts => map_indexed (fun i a => ((f, i), a)) ts | Var _ => [] end) (subterms t).

(** Only meant for a term that is no variable. *)
Definition root_symbol (t : term) : nat := match t with Fun f _ => f | Var _ => O end.
Definition result_slot (t : term) : slot := (root_symbol t, length (arguments t)).

Definition symbols_in (t : term) : list nat :=
  flat_map (fun u => match u with Fun f _ => [f] | Var _ => [] end) (subterms t).

Definition called_by (live : list rule) : list nat :=
  flat_map (fun r => flat_map (fun b => symbols_in (snd b)) (branches r)) live.

Section Check.
Variables (st : state) (flows : list (slot * list nat)).

(** [H] *)
Definition held (place : slot) : list nat :=
  flat_map (fun '((f, i), symbols) => if (f =? fst place) && (i =? snd place) then symbols else [])
    flows.

Definition may_occur (called : list nat) (f : nat) : bool := is_entry st f || mem f called.

Definition is_misplaced (entry : slot * term) : bool :=
  is_call st (snd entry) && negb (mem (root_symbol (snd entry)) (held (fst entry))).

(** The symbol whose absence makes a rule dead, or none if the rule is uncalled. *)
Definition watched_for (called : list nat) (i : nat) : result (list nat) :=
  do r <- pick_at (rules st) i;
  if may_occur called (root_symbol (lhs r)) then
    do entry <- need (find is_misplaced (slots (lhs r))) "a removed rule may fire";
    Ok [root_symbol (snd entry)]
  else Ok [].

(** [origins] has the slots of the left side. *)
Definition brings (origins : list (slot * term)) (t : term) : list nat :=
  match t with
  | Fun f ts => f :: held (f, length ts)
  | Var _ => match find (fun entry => term_eqb (snd entry) t) origins with
             | Some entry => held (fst entry) | None => [] end
  end.

Definition is_listed (watched : list nat) (origins : list (slot * term)) (entry : slot * term) :=
  let listed := held (fst entry) in
  forallb (fun h => negb (mem h watched) || mem h listed) (brings origins (snd entry)).

Definition closed_under (watched : list nat) (r : rule) : bool :=
  let origins := slots (lhs r) in
  forallb (fun b => forallb (is_listed watched origins) ((result_slot (lhs r),
    snd b) :: slots (snd b)))
    (branches r).
End Check.

Definition check_reachability (st : state) (q : question) (dead : list nat)
    (flows : list (slot * list nat)) : result (state * bound) :=
  require negb (starts_anywhere st) otherwise "an arbitrary start term can match any rule";
  let live := rules_but dead (rules st) in
  do watched <- map_all (watched_for st flows (called_by live)) dead;
  require forallb (closed_under flows (nodup Nat.eq_dec (concat watched))) live
    otherwise "a symbol flows into a slot, but is not listed";
  Ok (with_rules st live, PolyBound 0).
