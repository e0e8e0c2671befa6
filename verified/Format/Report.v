(** What surely-verified prints of an accepted certificate: the system and the claim of the theorem
    in Main.v. Nothing is proved about this text, so an auditor has to read this file. *)
From Coq Require Import Ascii DecimalString.
From Surely Require Import Prelude Spec.
Local Open Scope string_scope.

Definition show_Z (z : Z) : string := NilZero.string_of_int (Z.to_int z).
Definition show_nat (n : nat) : string := show_Z (Z.of_nat n).
Definition show_Q (q : Q) : string :=
  let lowest := reduce q in
  show_Z (Qnum lowest) ++ if (Qden lowest =? 1)%positive then "" else "/" ++ show_Z (Zpos (Qden lowest)).

(** A claim in the words of its goal. *)
Fixpoint show_claim (about_cost : bool) (c : claim) : string :=
  match c with
  | Poly O => "O(1)"
  | Poly k => "O(n^" ++ show_nat k ++ ")"
  | Exp => "EXP"
  | DoubleExp => "2-EXP"
  | Finite => if about_cost then "FINITE" else "SAST"
  | AST => "AST"
  | CostAtMost _ q => "COST <= " ++ show_Q q
  | Omega k => "Omega(n^" ++ show_nat k ++ ")"
  | NonPoly => "NON_POLY"
  | NonSAST => if about_cost then "INF" else "Non-SAST"
  | NonAST => "Non-AST"
  | Unknown => "?"
  | WorstCase low high =>
      "WORST_CASE(" ++ show_claim about_cost low ++ "," ++ show_claim about_cost high ++ ")"
  end.

Definition parenthesised (words : list string) : string := "(" ++ String.concat " " words ++ ")".

Section System.
Variables (R : system) (called : list string).

Definition name_of (f : nat) : string := nth f called "".
Definition entries : list nat := match starts R with BasicTerms es => es | AllTerms => [] end.
Definition entry_names : list string := nodup string_dec (map name_of entries).

Definition setting_lines (about_cost : bool) : list string :=
  let free_rules := length (filter (fun r => Qeq_bool (cost r) 0) (rules R)) in
  ("Setting: " ++ match strategy R with Innermost => "innermost" | Full => "full" end ++ " rewriting, " ++
   match starts R with AllTerms => "all" | BasicTerms _ => "basic" end ++ " start terms" ++
   match entry_names with [] => "" | [_] => " with the entry " | _ => " with the entries " end ++
   String.concat " and " entry_names ++ ", goal " ++ if about_cost then "complexity" else "termination") ::
  if Nat.eqb free_rules 0 then []
  else ["Free rules, whose steps the claim does not count: " ++ show_nat free_rules].

(** A name stands between bars, so that it cannot be taken for syntax. *)
Definition barred (name : string) : string := "|" ++ name ++ "|".
Definition show_symbol (f : nat) : string := barred (name_of f).
Definition declarations : list (string * nat) := combine called (arities R).

(** Whether the names in a problem file say which symbols are meant: each fits between bars on one
    line, a name and an arity are one symbol, and an entry's name covers no other defined symbol. *)
Definition is_printable : bool :=
  let is_letter c := (32 <=? N_of_ascii c)%N && negb (c =? "|")%char in
  let fits name := negb (name =? "") && forallb is_letter (list_ascii_of_string name) in
  let symbols := map (fun '(name, arity) => show_nat arity ++ " " ++ name) declarations in
  let is_covered r := match lhs r with
    | Fun f _ => existsb (Nat.eqb f) entries || negb (existsb (String.eqb (name_of f)) entry_names)
    | Var _ => true
    end in
  forallb fits called && Nat.eqb (length (nodup string_dec symbols)) (length (arities R)) &&
  forallb is_covered (rules R).

(** Variables get a prefix that no symbol has. *)
Definition variable_prefix : string :=
  fold_left (fun p _ => if existsb (prefix p) called then p ++ "x" else p)
            (list_ascii_of_string (String.concat "" (filter (prefix "x") called))) "x".

Fixpoint show_term (variable : string) (t : term) : string :=
  match t with
  | Var x => variable ++ show_nat x
  | Fun f [] => show_symbol f
  | Fun f ts => parenthesised (show_symbol f :: map (show_term variable) ts)
  end.

Definition show_rule (variable : string) (r : rule) : string :=
  let show_branch '(p, t) := parenthesised [show_term variable t; ":prob"; show_Q p] in
  parenthesised ["prule"; show_term variable (lhs r); parenthesised (map show_branch (branches r));
                 ":cost"; show_Q (cost r)].

(** The system as a problem file in ARI. *)
Definition problem_lines : list string :=
  ["(format PTRS)";
   match strategy R with Innermost => "(STRATEGY INNERMOST)" | Full => "(STRATEGY FULL)" end;
   match starts R with AllTerms => "(STARTTERM ALL)" | BasicTerms _ => "(STARTTERM BASIC)" end] ++
  map (fun name => parenthesised ["ENTRY"; barred name]) entry_names ++
  map (fun '(name, arity) => parenthesised ["fun"; barred name; show_nat arity]) declarations ++
  map (show_rule variable_prefix) (rules R).

(** [Unknown] is the claim of a bound in numbers that has not been asked about a term. *)
Definition report (about_cost shows_problem : bool) (c : claim) : list string :=
  ("CERTIFIED " ++ match c with Unknown => "COST" | _ => show_claim about_cost c end) ::
  setting_lines about_cost ++
  if shows_problem then problem_lines ++
    match c with CostAtMost t _ => [("; The term: " ++ show_term variable_prefix t)%string] | _ => [] end
  else [].
End System.
