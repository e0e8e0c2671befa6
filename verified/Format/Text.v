(** The text syntax of docs/certificate.md: numbers, terms, polynomials and answers. *)
From Coq Require Import Ascii NArith.
From Surely Require Import Prelude Base.Polynomials.
Local Open Scope char_scope.

Definition text := list ascii.
Definition of_string : string -> text := list_ascii_of_string.

Fixpoint split_onto (mark : ascii) (word : text) (rest : text) (words : list text) : list text :=
  match rest with
  | [] => rev' (rev' word :: words)
  | c :: rest' => if c =? mark then split_onto mark [] rest' (rev' word :: words)
                  else split_onto mark (c :: word) rest' words
  end.
Definition split_at (mark : ascii) (t : text) : list text := split_onto mark [] t [].

(** The rest of a text that starts with [first]. *)
Fixpoint after (first t : text) : option text :=
  match first, t with
  | [], _ => Some t
  | a :: first', b :: t' => if a =? b then after first' t' else None
  | _, [] => None
  end.

Definition between (first last : string) (t : text) : option text :=
  match after (of_string first) t with
  | Some rest => option_map (@rev' _) (after (rev' (of_string last)) (rev' rest))
  | None => None
  end.

Definition natural (digits : text) : result N :=
  require negb (is_empty digits) otherwise "a number has no digits";
  fold_all (fun n c => let code := N_of_ascii c in
    require (48 <=? code)%N && (code <=? 57)%N otherwise "a number has another character than digits";
    Ok (10 * n + (code - 48))%N) digits 0%N.

Definition index (digits : text) : result nat :=
  do n <- natural digits;
  require (n <? 4294967296)%N otherwise "an index is too large";
  Ok (N.to_nat n).

Definition magnitude (t : text) : result Q :=
  match split_at "/" t with
  | [whole] => do n <- natural whole; Ok (Z.of_N n # 1)
  | [above; below] =>
      do n <- natural above; do d <- natural below;
      match d with N0 => Rejected "a number divides by zero" | Npos p => Ok (reduce (Z.of_N n # p)) end
  | _ => Rejected "a number has two slashes"
  end.

Definition number (t : text) : result Q :=
  match after ["-"] t with Some rest => do q <- magnitude rest; Ok (- q) | None => magnitude t end.

Definition term_node (word : text) : result node :=
  match after ["f"] word, after ["x"] word with
  | Some digits, _ => do f <- index digits; Ok (SymbolNode f)
  | _, Some digits => do x <- index digits; Ok (VariableNode x)
  | _, _ => Rejected "a node of a term is neither fN nor xN"
  end.

Definition term_nodes (t : text) : result flat_term := map_all term_node (split_at " " t).

Definition one_factor (t : text) : result factor :=
  match after ["a"] t, option_map (split_at ".") (after ["x"] t) with
  | Some digits, _ => do n <- index digits; Ok (Atom n)
  | _, Some [argument; coordinate] =>
      do i <- index argument; do j <- index coordinate; Ok (Coordinate i j)
  | _, _ => Rejected "a factor is neither xI.J nor aN"
  end.

Definition one_monomial (t : text) : result (monomial * Q) :=
  match split_at "*" t with
  | first :: rest => do c <- number first; do m <- map_all one_factor rest; Ok (m, c)
  | [] => Rejected "a monomial is empty"
  end.

(** Words that are monomials, with a [+] between each two. *)
Fixpoint monomials (words : list text) : result polynomial :=
  match words with
  | [last] => do m <- one_monomial last; Ok [m]
  | first :: [plus] :: rest =>
      require plus =? "+" otherwise "monomials are not joined by +";
      do m <- one_monomial first; do ms <- monomials rest; Ok (m :: ms)
  | _ => Rejected "monomials are not joined by +"
  end.

Definition is_word (word : string) (t : text) : bool := String.eqb word (string_of_list_ascii t).

Definition one_polynomial (t : text) : result polynomial :=
  if is_word "0" t then Ok [] else monomials (split_at " " t).

Definition degree (first : string) (t : text) : result nat :=
  do digits <- need (between first ")" t) "the claim is no answer";
  require negb (is_word "0" (firstn 1 digits)) otherwise "a degree starts with 0";
  index digits.

Definition lower (t : text) : result (option lower_side) :=
  if is_word "?" t then Ok None
  else if is_word "INF" t then Ok (Some Infinite)
  else if is_word "Non-SAST" t then Ok (Some NotSast)
  else if is_word "Non-AST" t then Ok (Some NotAst)
  else if is_word "NON_POLY" t then Ok (Some NotPolynomial)
  else do k <- degree "Omega(n^" t; Ok (Some (OmegaOf k)).

Definition upper (t : text) : result (option upper_side) :=
  if is_word "?" t then Ok None
  else if is_word "SAST" t then Ok (Some Sast)
  else if is_word "AST" t then Ok (Some Ast)
  else if is_word "O(1)" t then Ok (Some (Bound (PolyBound 0)))
  else if is_word "EXP" t then Ok (Some (Bound ExpBound))
  else if is_word "2-EXP" t then Ok (Some (Bound DoubleExpBound))
  else if is_word "FINITE" t then Ok (Some (Bound FiniteBound))
  else do k <- degree "O(n^" t; Ok (Some (Bound (PolyBound k))).

Definition answer (t : text) : result (option lower_side * option upper_side) :=
  if is_word "MAYBE" t then Ok (None, None) else
  require negb (is_word "WORST_CASE(?,?)" t) otherwise "the claim is no answer";
  match option_map (split_at ",") (between "WORST_CASE(" ")" t) with
  | Some [first; second] => do l <- lower first; do u <- upper second; Ok (l, u)
  | _ => Rejected "the claim is no answer"
  end.
