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

(** [ahead] has the range of each byte that the character at hand still needs (RFC 3629, section 4). *)
Fixpoint is_utf8 (ahead : list (N * N)) (bytes : list N) : bool :=
  let any := (128, 191)%N in
  match bytes, ahead with
  | [], [] => true
  | [], _ => false
  | b :: rest, (low, high) :: later => (low <=? b) && (b <=? high) && is_utf8 later rest
  | b :: rest, [] =>
      if b <? 128 then is_utf8 [] rest
      else if b <? 194 then false
      else if b <? 224 then is_utf8 [any] rest
      else if b <? 240 then
        is_utf8 [(if b =? 224 then 160 else 128, if b =? 237 then 159 else 191); any] rest
      else (b <? 245) &&
        is_utf8 [(if b =? 240 then 144 else 128, if b =? 244 then 143 else 191); any; any] rest
  end%N.

Definition is_legible (name : string) : bool :=
  let bytes := map N_of_ascii (list_ascii_of_string name) in
  is_utf8 [] bytes && negb (has_control bytes).

(** Checks new symbols, each a name and an arity, against the known ones and each other. *)
Fixpoint check_fresh (known fresh : list (string * nat)) : result unit :=
  match fresh with
  | [] => Ok tt
  | (name, arity) :: rest =>
      require is_legible name otherwise "a name has a control character or is no UTF-8";
      require negb (existsb (fun '(n, a) => (a =? arity) && String.eqb n name) known)
        otherwise "a symbol is not fresh";
      check_fresh ((name, arity) :: known) rest
  end.
