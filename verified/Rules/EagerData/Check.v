(** [eager-data]: the conditions. *)
From Surely Require Import Prelude Semantics.Eager Rules.CoinRemoval.
From Surely Require Import Rewriting.Unify Rewriting.Slots Rewriting.Overlaps.

Definition is_control (control : nat -> bool) (t : term) : bool :=
  match t with Fun f _ => control f | Var _ => false end.
Definition is_data (control : nat -> bool) (t : term) : bool := negb (bears control [] t).
Definition has_root (f : nat) (t : term) : bool := is_control (Nat.eqb f) t.

Section Check.
Variables (st : state) (control : nat -> bool).

(** Conditions (3), (5) and (6). *)
Definition keeps_control_apart (r : rule) : result unit :=
  let of_control := is_control control (lhs r) in
  require of_control || (length (results r) =? 1) otherwise "a data rule has no single result";
  require of_control || forallb (is_data control) (results r) otherwise "a data rule yields control";
  require forallb (fun b => outside_calls st control (snd b)) (branches r)
    otherwise "a call nests control";
  require negb (starts_anywhere st) || forallb (is_data control) (arguments (lhs r))
    otherwise "a rule matches control";
  require negb (starts_anywhere st && of_control) ||
          forallb (fun b => is_control control (snd b)) (branches r)
    otherwise "a control rule yields data";
  Ok tt.

Definition steps_at_root (from to : term) : bool :=
  existsb (fun r => match matcher (lhs r) from with
    | Some s => existsb (fun b => term_eqb (subst s b) to) (results r) |
      None => false end) (rules st).

Definition in_one_argument (test : term -> term -> bool) := fix go (ss ts : list term) : bool :=
  match ss, ts with
  | s :: ss', t :: ts' =>
      if term_eqb s t then go ss' ts' else term_eqb (Fun 0 ss') (Fun 0 ts') && test s t
  | _, _ => false
  end.

(** Whether one step to the result of a rule takes [from] to [to]. *)
Fixpoint steps_to (from to : term) {struct from} : bool :=
  steps_at_root from to ||
  match from, to with
  | Fun f ss, Fun g ts => (f =? g) && in_one_argument steps_to ss ts
  | _, _ => false
  end.

(** Condition (4). *)
Definition agree (r r' : rule) : bool :=
  match unify_terms (lhs r) (lhs r') [] [] with
  | None => true
  | Some (on_first, on_second) => forallb (fun b => forallb (fun b' =>
      let one := subst on_first b in let two := subst on_second b' in
      term_eqb one two || steps_to one two || steps_to two one) (results r')) (results r)
  end.

(** Conditions (7) and (8). *)
Definition copies_no_data (i : nat) (r : rule) : result unit :=
  require has_no_rival st i r otherwise "a left side overlaps at its root";
  require distinct (variables (lhs r)) otherwise "a rule is not left-linear";
  require is_control control (lhs r) || forallb (fun b => distinct (variables b)) (results r)
    otherwise "a data rule copies";
  Ok tt.

Definition passes_on (i : nat) (r : rule) : bool :=
  match nth_error (arguments (lhs r)) i with
  | Some a => let read := variables a in
      existsb (fun b => existsb (fun x => mem x read) (variables (snd b))) (branches r)
  | None => false
  end.
(** The positions that are not consumed. *)
Definition is_kept (f i : nat) : bool :=
  existsb (fun r => has_root f (lhs r) && passes_on i r) (rules st).

Definition kept_in (t : term) : list term :=
  match t with
  | Fun f es => if control f && is_callable st f
      then map snd (filter (fun '(i, e) => is_variable e || is_kept f i) (enumerate es)) else []
  | Var _ => []
  end.
(** Variables may be listed at any position, as they are both thin and selections. *)
Definition kept_arguments : list term :=
  flat_map (fun r => flat_map (fun b => flat_map kept_in (subterms (snd b))) (branches r))
    (rules st).

Definition is_thin (e : term) : bool := negb (has_call st e) && (length (variables e) <=? 1).

Definition is_selector (f : nat) : bool :=
  forallb (fun r => negb (has_root f (lhs r)) ||
    forallb (fun b => existsb (term_eqb b) (proper_subterms (lhs r))) (results r)) (rules st).

Fixpoint is_selection (e : term) : bool :=
  match e with
  | Var _ => true
  | Fun f es =>
      if is_callable st f then match es with [a] => is_selector f && is_selection a | _ => false end
      else negb (has_call st e) && is_empty (variables e)
  end.

(** Condition (9). *)
Definition piles_up_slowly : bool :=
  let kept := kept_arguments in
  forallb is_thin kept ||
  (forallb (fun r => is_basic st (lhs r)) (rules st) && forallb is_selection kept).

Definition check_program : result unit :=
  require negb (is_innermost st) otherwise "the strategy is innermost already";
  require is_overlay st otherwise "a left side overlaps below its root";
  do _ <- check_all keeps_control_apart (rules st);
  require forallb (fun r => is_control control (lhs r) || forallb (agree r) (rules st)) (rules st)
    otherwise "the results of two data rules disagree";
  Ok tt.

Definition check_copies : result unit :=
  do _ <- check_all (fun '(i, r) => copies_no_data i r) (enumerate (rules st));
  require piles_up_slowly otherwise "the kept arguments are neither all thin nor all selections";
  Ok tt.
End Check.

Definition check_eager_data (st : state) (q : question) (control : list nat)
    : result (state * bound) :=
  let listed f := mem f control in
  do _ <- check_program st listed;
  do _ <- (if is_cost q && negb (is_empty control) then check_copies st listed else Ok tt);
  Ok (eager st AllTerms, FiniteBound).
