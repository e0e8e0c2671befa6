(** Checks the inequalities of the ADPs: condition 4 of docs/rules/reduction-pair.md. *)
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Cases Interpretation.Validity.

(** By how much an ADP has to decrease. *)
Inductive gap := PositiveGap | GapOf (amount : Q).

Definition wants_certainty (q : question) : bool := match q with Certain => true | _ => false end.

Section Decrease.
Variables (st : state) (P : subproblem) (I : interpretation).

Definition cases_of_adp (k : nat) (a : adp) : result (list region) :=
  cases_of st I (Given.OfAdp k) [pattern a] (map callee (calls a)).

Definition left_bound (c : region) (a : adp) : polynomial :=
  lower (annotated_bounds I c LeftSide (pattern a)).
Definition call_bounds (c : region) (t : call) : bounds :=
  annotated_bounds I c RightSide (callee t).
Definition call_weight (a : adp) (t : call) : Q :=
  if wants_certainty (asks P) then 1 else probability st a t.

Definition has_gap (g : gap) (p q : polynomial) : bool :=
  match g with
  | PositiveGap => exceeds_one I p [q]
  | GapOf amount => at_least I p (add (constant amount) q)
  end.

(** The ADP [a], at position [k], decreases in the weighted sum of its calls. *)
Definition check_decrease (g : gap) (k : nat) (a : adp) : result unit :=
  do cs <- cases_of_adp k a;
  check_all (fun c =>
    do U <- weighted_upper (wants_certainty (asks P)) (call_weight a) (call_bounds c) (calls a);
    require has_gap g (left_bound c a) U otherwise "an ADP does not decrease";
    Ok tt) cs.

(** Whether the branch [t] of rule [i] raises no result. *)
Definition raises_no_result (i : nat) (t : term) : bool :=
  let l := lhs (rule_at st i) in
  forallb (fun j =>
    match result_at (root_meaning I l) j with
    | None => true
    | Some p =>
        match cases_of_rule st I i j with
        | Ok cs => forallb (fun c => at_least I (lower (applied I c LeftSide p l))
                                       (upper_polynomial (term_bounds I c RightSide t j))) cs
        | _ => false
        end
    end) (seq 0 (dimension I)).

Definition qualifying_branches (i : nat) : list nat :=
  map fst (filter (fun e => negb (mem i (usable P)) || raises_no_result i (snd (snd e)))
                  (enumerate (branches (rule_at st i)))).

Definition branch_bound (c : region) (a : adp) (b : nat) : polynomial :=
  add_all (map (fun t => if branch t =? b then upper_polynomial (call_bounds c t) else [])
               (calls a)).

(** The ADP [a], at position [k], has a dropping branch. *)
Definition check_drop (k : nat) (a : adp) : result unit :=
  do cs <- cases_of_adp k a;
  let qualifying := qualifying_branches (origin a) in
  require forallb (fun c => exceeds_one I (left_bound c a) (map (branch_bound c a) qualifying)) cs
    otherwise "an ADP has no branch that decreases strictly and raises no result";
  Ok tt.

Definition check_adp (strict : list nat) (k : nat) (a : adp) : result unit :=
  if negb (is_cost (asks P) || is_counted a) then Ok tt
  else if negb (mem k strict) then check_decrease (GapOf 0) k a
  else if is_about_runs (asks P) then do _ <- check_decrease (GapOf 0) k a; check_drop k a
  else check_decrease PositiveGap k a.
End Decrease.
