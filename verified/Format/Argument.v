(** Reads the term of [--term], with the abbreviations [30], [[1, 2]] and [[0; 30]]. *)
From Coq Require Import Ascii.
From Surely Require Import Prelude Format.Text.
Local Open Scope char_scope.

Inductive token := Mark (c : ascii) | Word (letters : text).

(** [word] has the letters of the name at hand, the last first. Between bars, all is a letter.
    A bar that encloses no name becomes a mark, which no term has. *)
Fixpoint tokens (is_barred : bool) (word rest : text) : list token :=
  let finished more := if is_empty word then more else Word (rev' word) :: more in
  match rest with
  | [] => if is_barred then [Mark "|"] else finished []
  | c :: rest' =>
      if c =? "|" then
        if is_barred && is_empty word then [Mark "|"] else finished (tokens (negb is_barred) [] rest')
      else if is_barred then tokens true (c :: word) rest'
      else if c =? " " then finished (tokens false [] rest')
      else if existsb (Ascii.eqb c) (of_string "(),[];") then finished (Mark c :: tokens false [] rest')
      else tokens false (c :: word) rest'
  end.

Definition is_bracket (c : ascii) : bool := (c =? "[") || (c =? "]").

Definition take (mark : ascii) (ahead : list token) : option (list token) :=
  match ahead with Mark c :: rest => if c =? mark then Some rest else None | _ => None end.

Section Signature.
Variable signature : list (string * nat).

Definition symbol_named (called : string) (arity : nat) : result node :=
  let fits := fun '(_, (n, a)) => String.eqb n called && Nat.eqb a arity in
  do (f, _) <- need (find fits (enumerate signature))
                    ("in the term, the problem has no such symbol as " ++ called);
  Ok (SymbolNode f).

Definition repeated (nodes : flat_term) (digits : text) : result flat_term :=
  do count <- index digits;
  require (count * length nodes <=? 200 * 100)%nat otherwise "the term exceeds the limit on size";
  Ok (concat (repeat nodes count)).

Definition constant_or_numeral (word : text) : result flat_term :=
  let is_declared := existsb (fun '(name, _) => is_word name word) signature in
  match is_declared, index word with
  | false, Ok _ => do s <- symbol_named "s" 1; do zero <- symbol_named "0" 0;
                   do tower <- repeated [s] word; Ok (tower ++ [zero])
  | _, _ => do c <- symbol_named (string_of_list_ascii word) 0; Ok [c]
  end.

Definition list_from (items : list flat_term) (ahead : list token) : result (flat_term * list token) :=
  do last <- symbol_named "nil" 0;
  do cells <- map_all (fun item => do cell <- symbol_named "cons" 2; Ok (cell :: item)) items;
  do (nodes, rest) <- match take ";" ahead with
    | Some (Word digits :: rest) => do nodes <- repeated (concat cells) digits; Ok (nodes, rest)
    | _ => Ok (concat cells, ahead)
    end;
  do rest <- need (take "]" rest) "the term lacks a ]";
  Ok (nodes ++ [last], rest).

(** Terms between commas, or none if [)] or []] comes next. *)
Fixpoint terms (fuel : nat) (ahead : list token) : result (list flat_term * list token) :=
  match fuel, take ")" ahead, take "]" ahead with
  | O, _, _ => Rejected "the term ends early"
  | _, Some _, _ | _, _, Some _ => Ok ([], ahead)
  | S fuel', None, None =>
      do (first, rest) <- match ahead, take "[" ahead, take "(" (tl ahead) with
        | _, Some inside, _ => do (items, rest) <- terms fuel' inside; list_from items rest
        | Word word :: _, _, Some inside =>
            do (below, rest) <- terms fuel' inside;
            do rest <- need (take ")" rest) "the term lacks a )";
            do f <- symbol_named (string_of_list_ascii word) (length below);
            Ok (f :: concat below, rest)
        | Word word :: rest, _, _ => do nodes <- constant_or_numeral word; Ok (nodes, rest)
        | _, _, _ => Rejected "expected a term"
        end;
      match take "," rest with
      | Some more =>
          do (others, rest) <- terms fuel' more;
          require negb (is_empty others) otherwise "expected a term after a comma";
          Ok (first :: others, rest)
      | None => Ok ([first], rest)
      end
  end.

Definition read_argument (written : string) : result flat_term :=
  let all := tokens false [] (of_string written) in
  let has_list := existsb (fun t => match t with Mark c => is_bracket c | Word _ => false end) all in
  require negb (has_list && existsb (fun '(name, _) => existsb is_bracket (of_string name)) signature)
    otherwise "a bracket in the term could be part of a name: put such names between bars, and write lists out";
  do found <- terms (S (length all)) all;
  match found with ([t], []) => Ok t | _ => Rejected "expected one term" end.
End Signature.
