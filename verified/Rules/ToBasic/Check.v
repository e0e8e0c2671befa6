(** [to-basic]: free rules decode any term from a constructor term, so that basic terms reach it. *)
From Surely Require Import Prelude Base.Names.

Fixpoint index_of (x : nat) (l : list nat) : nat :=
  match l with [] => O | y :: l' => if y =? x then O else S (index_of x l') end.

Section ToBasic.
Variable st : state.

Definition decoder : nat := length (arities st).
Definition decode (t : term) : term := Fun decoder [t].
Definition defined_symbols : list nat := filter (fun f => mem f (callable st)) (seq 0 decoder).
(** The constructor that stands for a symbol. *)
Definition code (f : nat) : nat :=
  if mem f (callable st) then decoder + S (index_of f defined_symbols) else f.
Definition new_arities : list nat := 1%nat :: map (fun f => nth f (arities st) O) defined_symbols.

Definition decoding_rule (f arity : nat) : rule := {|
  lhs := decode (Fun (code f) (map Var (seq 0 arity)));
  branches := [(1, Fun f (map (fun x => decode (Var x)) (seq 0 arity)))];
  cost := 0 |}.

Definition with_decoder (fresh : list string) : state := {|
  sys := {| arities := arities st ++ new_arities;
            rules := rules st ++ map_indexed decoding_rule (arities st);
            strategy := strategy st; starts := BasicTerms [] |};
  callable := decoder :: callable st; names := names st ++ fresh |}.
End ToBasic.

Definition check_to_basic (st : state) (q : question) (fresh : list string) : result (state * bound) :=
  require starts_anywhere st otherwise "the start terms are basic already";
  require length fresh =? length (new_arities st) otherwise "the number of fresh names is wrong";
  do _ <- check_fresh (combine (names st) (arities st)) (combine fresh (new_arities st));
  Ok (with_decoder st fresh, PolyBound 0).
