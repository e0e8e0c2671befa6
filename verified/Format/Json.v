(** JSON values, and readers for them. *)
From Surely Require Import Prelude Format.Text.
Local Open Scope string_scope.

(** [JOther] is a negative number or one with a fraction. No field has one. *)
Inductive json :=
| JNull | JBool (b : bool) | JNatural (n : nat) | JString (s : string) | JOther
| JList (items : list json) | JObject (fields : list (string * json)).

Definition reader A := json -> result A.

Definition boolean : reader bool :=
  fun j => match j with JBool b => Ok b | _ => Rejected "expected true or false" end.
Definition integer : reader nat :=
  fun j => match j with JNatural n => Ok n | _ => Rejected "expected an index" end.
Definition name : reader string :=
  fun j => match j with JString s => Ok s | _ => Rejected "expected a string" end.
Definition written {A} (parse : text -> result A) : reader A :=
  fun j => do s <- name j; parse (of_string s).
Definition list_of {A} (item : reader A) : reader (list A) :=
  fun j => match j with JList items => map_all item items | _ => Rejected "expected a list" end.
Definition pair_of {A} (item : reader A) : reader (A * A) := fun j =>
  do items <- list_of item j;
  match items with [a; b] => Ok (a, b) | _ => Rejected "expected a list of two" end.
Definition or_null {A} (item : reader A) : reader (option A) :=
  fun j => match j with JNull => Ok None | _ => do a <- item j; Ok (Some a) end.

Fixpoint find_key {A} (key : string) (fields : list (string * A)) : option A :=
  match fields with
  | [] => None
  | (k, value) :: rest => if k =? key then Some value else find_key key rest
  end.

Definition one_of {A} (words : list (string * A)) : reader A :=
  fun j => do word <- name j; need (find_key word words) ("unknown word " ++ word).

Definition fields := list (string * json).

Fixpoint has_only (known : list string) (given : fields) : result unit :=
  match given with
  | [] => Ok tt
  | (key, _) :: rest =>
      require existsb (String.eqb key) known otherwise ("unknown field " ++ key);
      if find_key key rest then Rejected ("duplicate field " ++ key) else has_only known rest
  end.

(** The fields of an object that has no others than these. *)
Definition object (known : list string) : reader fields := fun j =>
  match j with
  | JObject given => do _ <- has_only known given; Ok given
  | _ => Rejected "expected an object"
  end.

Definition field {A} (o : fields) (key : string) (read : reader A) : result A :=
  match find_key key o with Some j => read j | None => Rejected ("missing field " ++ key) end.
Definition field_or {A} (default : A) (o : fields) (key : string) (read : reader A) : result A :=
  match find_key key o with Some j => read j | None => Ok default end.
Definition list_field {A} o key (item : reader A) := field_or [] o key (list_of item).
Definition optional_field {A} o key (read : reader A) := field_or None o key (or_null read).

(** An object with one key, which says how to read its value. *)
Definition variant {A} (readers : list (string * reader A)) : reader A := fun j =>
  match j with
  | JObject [(key, value)] => do read <- need (find_key key readers) ("unknown variant " ++ key); read value
  | _ => Rejected "expected an object with one key"
  end.
