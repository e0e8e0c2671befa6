(** The names of symbols. They decide nothing about rewriting, but a reader must be able to tell
    them apart. *)
From Coq Require Import String Ascii List NArith Arith Bool.
From Surely Require Import Base.Result.
Import ListNotations.

(** Whether UTF-8 bytes start with a character that could steer a terminal. *)
Definition starts_with_control (bytes : list N) : bool :=
  let between low b high := (low <=? b)%N && (b <=? high)%N in
  match bytes with
  | 194 :: b :: _ => between 128 b 159 || (b =? 173)
  | 216 :: b :: _ => b =? 156
  | 226 :: 128 :: b :: _ => between 142 b 143 || between 168 b 174
  | 226 :: 129 :: b :: _ => between 166 b 169
  | b :: _ => (b <? 32) || (b =? 127)
  | [] => false
  end%N.

Fixpoint has_control (bytes : list N) : bool :=
  match bytes with [] => false | _ :: rest => starts_with_control bytes || has_control rest end.

Definition is_legible (name : string) : bool :=
  negb (has_control (map N_of_ascii (list_ascii_of_string name))).

(** Checks new symbols, each a name and an arity, against the known ones and each other. *)
Fixpoint check_fresh (known fresh : list (string * nat)) : result unit :=
  match fresh with
  | [] => Ok tt
  | (name, arity) :: rest =>
      require is_legible name otherwise "a name has a control character";
      require negb (existsb (fun '(n, a) => (a =? arity) && String.eqb n name) known)
        otherwise "a symbol is not fresh";
      check_fresh ((name, arity) :: known) rest
  end.
