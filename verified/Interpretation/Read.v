(** Reads an interpretation, and checks its indices and the signs of its coefficients. *)
From Surely Require Import Prelude Base.Polynomials Interpretation.Meaning.

Definition inequality_eqb (x y : Given.inequality) : bool :=
  match x, y with
  | Given.OfAdp a, Given.OfAdp b => a =? b
  | Given.OfRule r j, Given.OfRule s k => (r =? s) && (j =? k)
  | Given.OfJoint k a b, Given.OfJoint l c d => (k =? l) && (a =? c) && (b =? d)
  | _, _ => false
  end.

Fixpoint subjects_differ (l : list Given.analysis) : bool :=
  match l with
  | [] => true
  | x :: l' => negb (existsb (fun y => inequality_eqb (Given.subject x) (Given.subject y)) l')
               && subjects_differ l'
  end.

Definition has_only_data (given : Given.meaning) : bool :=
  is_empty (Given.result given) && negb (Given.sure given) && is_empty (Given.sure_at given) &&
  is_empty (Given.least_at given) && if Given.annotated given then false else true.

Section Reader.
Variables (st : state) (d : nat).

(** The second test always passes. It spares a proof about [normalise]. *)
Definition read_polynomial (arity atom_count : nat) (p : polynomial) : result polynomial :=
  let q := normalise p in
  require is_proper d arity atom_count p && is_proper d arity atom_count q
    otherwise "a polynomial has a negative coefficient, or a factor that does not exist";
  Ok q.

Definition read_optional arity atom_count (o : option polynomial) : result (option polynomial) :=
  match o with
  | None => Ok None
  | Some p => do q <- read_polynomial arity atom_count p; Ok (Some q)
  end.

Definition read_vector arity atom_count (ps : list polynomial) : result (list polynomial) :=
  require length ps =? d otherwise "a vector does not have the dimension";
  map_all (read_polynomial arity atom_count) ps.

Definition read_atom (arity : nat) (numbered : nat * Given.atom) : result atom :=
  let '(test, p, q) := match snd numbered with
    | Given.Excess p q => (false, p, q) | Given.Test p q => (true, p, q) end in
  do p <- read_polynomial arity (fst numbered) p;
  do q <- read_polynomial arity (fst numbered) q;
  Ok {| is_test := test; minuend := p; subtrahend := q |}.
Definition read_atoms arity (given : list Given.atom) :=
  map_all (read_atom arity) (enumerate given).

Definition or_default {A} (l : list A) (a : A) : list A := if is_empty l then repeat a d else l.

Definition read_meaning (given : Given.meaning) : result (nat * meaning) :=
  let f := Given.symbol given in
  do arity <- pick_at (arities st) f;
  do l <- read_atoms arity (Given.atoms given);
  do ps <- read_vector arity (length l) (or_default (Given.data given) []);
  if mem f (callable st) then
    do cost <- read_polynomial arity (length l)
                 match Given.annotated given with Some p => p | None => [] end;
    do rs <- map_all (read_optional arity (length l)) (or_default (Given.result given) None);
    require length rs =? d otherwise "a result does not have the dimension";
    require forallb (fun j => j <? d) (Given.sure_at given ++ Given.least_at given)
      otherwise "a coordinate that is sure or least does not exist";
    Ok (f, {| atoms := l; data := ps; results := rs; annotated := cost;
              is_sure_at := fun j => Given.sure given || mem j (Given.sure_at given);
              is_least_at := fun j => mem j (Given.least_at given) |})
  else
    require has_only_data given otherwise "a constructor has only data";
    Ok (f, constructor_meaning l ps).

Definition read_joint (given : Given.joint) : result joint :=
  let (f, g) := Given.joint_symbols given in
  do m <- pick_at (arities st) f;
  do n <- pick_at (arities st) g;
  require forallb (fun '(i, k) => (i <? m) && (k <? n)) (Given.shared given)
    otherwise "a joint bound shares an argument that does not exist";
  require Given.coordinate given <? d otherwise "the coordinate of a joint bound does not exist";
  do l <- read_atoms (m + n) (Given.joint_atoms given);
  do p <- read_polynomial (m + n) (length l) (Given.joint_bound given);
  Ok {| first_symbol := f; second_symbol := g; shared := Given.shared given;
        joint_coordinate := Given.coordinate given; joint_atoms := l; joint_bound := p |}.

Definition meaning_in (table : list (nat * meaning)) (f : nat) : meaning :=
  match lookup f table with Some m => m | None => unlisted_meaning d (mem f (callable st)) end.
End Reader.

Definition read_interpretation (st : state) (given : Given.interpretation)
    : result interpretation :=
  let d := Given.dimension given in
  require (0 <? d) && (d <=? 64) otherwise "the dimension is not between 1 and 64";
  do maps <- map_all (read_vector d 1 0) (Given.shapes given);
  do table <- map_all (read_meaning st d) (Given.symbols given);
  require distinct (map fst table) otherwise "a symbol is interpreted twice";
  do bounds <- map_all (read_joint st d) (Given.joints given);
  let cases := Given.cases given in
  require subjects_differ cases otherwise "an inequality has two case analyses";
  require is_empty maps || (is_empty cases && forallb (fun e => is_empty (atoms (snd e))) table)
    otherwise "shapes exclude atoms and cases";
  require is_empty cases || forallb (fun e => is_whole (snd e)) table
    otherwise "cases need data with whole coefficients";
  Ok {| signature := arities st; dimension := d; shapes := maps; listed := map fst table;
        meaning_of := meaning_in st d table; joints := bounds; analyses := cases |}.
