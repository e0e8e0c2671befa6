(** Bounds on a formula and on a term, from above and from below. See docs/guards.md. *)
From Surely Require Import Prelude Base.Polynomials Interpretation.Meaning.

(** An upper bound comes with the arguments in which it is random. It is sure if there are none. *)
Record bounds := { lower : polynomial; upper : option (polynomial * list nat) }.
Definition unknown : bounds := {| lower := []; upper := None |}.
Definition exactly (p : polynomial) : bounds := {| lower := p; upper := Some (p, []) |}.

Definition upper_polynomial (b : bounds) : polynomial :=
  match upper b with Some (p, _) => p | None => [] end.
Definition sure_upper (b : bounds) : option polynomial :=
  match upper b with Some (p, []) => Some p | _ => None end.

(** * Formulas *)
Section Polynomial.
Variable of_factor : factor -> bounds.

(** An atom that is 0 for every outcome makes its monomial 0, whatever else that reads. *)
Definition is_off (y : factor) : bool :=
  match y with
  | Atom _ => match sure_upper (of_factor y) with Some [] => true | _ => false end
  | _ => false
  end.

(** [None] if a factor has no upper bound, or if two are random in the same argument. *)
Fixpoint random_in_monomial (m : monomial) : option (list nat) :=
  match m with
  | [] => Some []
  | y :: m' =>
      match upper (of_factor y), random_in_monomial m' with
      | Some (_, here), Some rest =>
          if existsb (fun i => mem i rest) here then None else Some (here ++ rest)
      | _, _ => None
      end
  end.

Fixpoint random_in (p : polynomial) : option (list nat) :=
  match p with
  | [] => Some []
  | (m, _) :: p' =>
      match random_in_monomial m, random_in p' with
      | Some here, Some rest => Some (filter (fun i => negb (mem i rest)) here ++ rest)
      | _, _ => None
      end
  end.

Definition polynomial_lower (p : polynomial) : polynomial :=
  compose (fun y => lower (of_factor y)) p.
Definition polynomial_upper (p : polynomial) : option (polynomial * list nat) :=
  let live := filter (fun b => negb (existsb is_off (fst b))) p in
  match random_in live with
  | Some random => Some (compose (fun y => upper_polynomial (of_factor y)) live, random)
  | None => None
  end.

Definition atom_lower (a : atom) : polynomial :=
  match polynomial_upper (subtrahend a) with
  | Some (M, []) =>
      let difference := subtract (polynomial_lower (minuend a)) M in
      if is_nonneg difference then if is_test a then constant 1 else difference else []
  | _ => []
  end.
Definition atom_upper (a : atom) : option (polynomial * list nat) :=
  match polynomial_upper (minuend a) with
  | Some (P, []) =>
      let M := polynomial_lower (subtrahend a) in
      Some (if is_positive (subtract M P) then []
            else if is_test a then constant 1 else positive_part (subtract P M), [])
  | other => if is_test a then Some (constant 1, []) else other
  end.
End Polynomial.

(** [args i j] bounds coordinate [j] of argument [i], and [known] the atoms. *)
Definition factor_bounds (args : nat -> nat -> bounds) (known : list bounds) (y : factor)
    : bounds :=
  match y with
  | Atom n => nth n known unknown
  | Coordinate i j =>
      let b := args i j in
      match upper b with
      | Some (p, _ :: _) => {| lower := lower b; upper := Some (p, [i]) |}
      | _ => b
      end
  end.
Definition atom_bounds (args : nat -> nat -> bounds) (l : list atom) : list bounds :=
  fold_left (fun known a => known ++ [{| lower := atom_lower (factor_bounds args known) a;
                                         upper := atom_upper (factor_bounds args known) a |}]) l [].

Definition formula_lower (l : list atom) (p : polynomial) (args : nat -> nat -> bounds) :=
  polynomial_lower (factor_bounds args (atom_bounds args l)) p.
Definition formula_upper (l : list atom) (p : polynomial) (args : nat -> nat -> bounds) :=
  polynomial_upper (factor_bounds args (atom_bounds args l)) p.
Definition formula_bounds l p args : bounds :=
  {| lower := formula_lower l p args; upper := formula_upper l p args |}.

(** The two bounds of a formula when each factor is its own two bounds. *)
Definition without_atoms (l : list atom) (p : polynomial) : bounds :=
  formula_bounds l p (fun i j => exactly (variable (Coordinate i j))).

(** * Terms *)

(** What stands for the coordinates of the variables in one case, and for those of named terms. *)
Record region :=
  { of_variable : nat -> nat -> polynomial; name_of : term -> nat -> option polynomial }.
Definition everywhere : region :=
  {| of_variable := fun x j => variable (Coordinate x j); name_of := fun _ _ => None |}.

(** The subterms of a left side are normal forms. Those of a right side have yet to be evaluated. *)
Inductive side := LeftSide | RightSide.

(** The upper bound that [result] gives. *)
Definition result_upper (m : meaning) (args : nat -> nat -> bounds) (j : nat) :=
  match result_at m j with
  | None => None
  | Some p => match formula_upper (atoms m) p args with
              | Some (U, random) => Some (U, if is_sure_at m j then random else [O])
              | None => None
              end
  end.

Definition bounds_in (table : list (nat * bounds)) (j : nat) : bounds :=
  match lookup j table with Some b => b | None => unknown end.
Definition atom_factors (l : list atom) : list factor :=
  flat_map (fun a => factors (minuend a) ++ factors (subtrahend a)) l.

Section Terms.
Variables (I : interpretation) (c : region) (where_ : side).

Definition root_bounds (f : nat) (ts : list term) (args : nat -> nat -> bounds) (j : nat)
    : bounds :=
  let m := meaning_of I f in
  match where_ with
  | LeftSide => formula_bounds (atoms m) (data_at m j) args
  | RightSide => {|
      lower := if is_least_at m j then formula_lower (atoms m) (data_at m j) args else [];
      upper := match name_of c (Fun f ts) j with
               | Some name => Some (name, []) | None => result_upper m args j end |}
  end.

(** The factors that [root_bounds] may read. *)
Definition read_at (m : meaning) (j : nat) : list factor :=
  match where_ with
  | LeftSide => factors (data_at m j)
  | RightSide => (if is_least_at m j then factors (data_at m j) else []) ++
                 match result_at m j with Some p => factors p | None => [] end
  end.

Definition tables_with (table : list nat -> term -> list (nat * bounds)) (read : list factor) :=
  fix go (i : nat) (ts : list term) : list (list (nat * bounds)) :=
  match ts with
  | [] => []
  | t :: ts' =>
      let is_read j := existsb (factor_eqb (Coordinate i j)) read in
      table (filter is_read (seq 0 (dimension I))) t :: go (S i) ts'
  end.

(** The bounds on the [wanted] coordinates of a term. Each subterm is visited at most once, and
    what nothing reads is not computed. *)
Fixpoint table_of (wanted : list nat) (t : term) {struct t} : list (nat * bounds) :=
  match t with
  | Var x => map (fun j => (j, exactly (of_variable c x j))) wanted
  | Fun f ts =>
      if negb (is_empty wanted) && has_arity I f ts then
        let m := meaning_of I f in
        let read := flat_map (read_at m) wanted ++ atom_factors (atoms m) in
        let tables := tables_with table_of read 0 ts in
        map (fun j => (j, root_bounds f ts (fun i => bounds_in (nth i tables [])) j)) wanted
      else []
  end.

(** The bounds on coordinate [j] of a term. *)
Definition term_bounds (t : term) (j : nat) : bounds := bounds_in (table_of [j] t) j.

(** The bounds on a formula at some terms. *)
Definition bounds_at (l : list atom) (p : polynomial) (ts : list term) : bounds :=
  let tables := tables_with table_of (factors p ++ atom_factors l) 0 ts in
  formula_bounds l p (fun i => bounds_in (nth i tables [])).

(** The bounds on a formula of the root of [t], at its arguments. *)
Definition applied (p : polynomial) (t : term) : bounds :=
  bounds_at (atoms (root_meaning I t)) p (arguments t).
Definition annotated_bounds (t : term) : bounds := applied (annotated (root_meaning I t)) t.

(** What holds of [unknown], of variables and through [root_bounds] holds of all bounds. *)
Section Induction.
Variable Good : term -> nat -> bounds -> Prop.

Definition good_arguments (ts : list term) (args : nat -> nat -> bounds) : Prop := forall i j,
  match nth_error ts i with Some t => Good t j (args i j) | None => args i j = unknown end.

Hypothesis good_unknown : forall t j, Good t j unknown.
Hypothesis good_variable : forall x j, Good (Var x) j (exactly (of_variable c x j)).
Hypothesis good_root : forall f ts args j, has_arity I f ts = true ->
  good_arguments ts args -> Good (Fun f ts) j (root_bounds f ts args j).

Lemma good_tables read ts :
  (forall t, In t ts -> forall wanted j, Good t j (bounds_in (table_of wanted t) j)) ->
  forall first,
    good_arguments ts (fun i => bounds_in (nth i (tables_with table_of read first ts) [])).
Proof using.
  induction ts as [|t ts IH]; intros H first [|i] j; try reflexivity.
  - apply H. now left.
  - apply IH. intros u Hu. apply H. now right.
Qed.

Lemma good_table t : forall wanted j, Good t j (bounds_in (table_of wanted t) j).
Proof using good_unknown good_variable good_root.
  assert (Hmap : forall u (g : nat -> bounds) l j,
    Good u j (g j) -> Good u j (bounds_in (map (fun k => (k, g k)) l) j)).
  { intros u g l j H. unfold bounds_in. induction l as [|k l IH]; simpl; [apply good_unknown |].
    now destruct (Nat.eqb_spec k j) as [-> |]. }
  induction t as [x | f ts IH] using term_induction; intros wanted j; cbn [table_of].
  - apply (Hmap _ (fun j => exactly (of_variable c x j))), good_variable.
  - destruct (_ && _) eqn:E; [| apply good_unknown]. apply andb_true_iff in E as [_ Harity].
    apply Hmap, good_root; [assumption |]. now apply good_tables.
Qed.

Lemma term_bounds_good t j : Good t j (term_bounds t j).
Proof using good_unknown good_variable good_root. apply good_table. Qed.

Lemma bounds_at_good l p ts :
  exists args, bounds_at l p ts = formula_bounds l p args /\ good_arguments ts args.
Proof using good_unknown good_variable good_root.
  set (tables := tables_with table_of (factors p ++ atom_factors l) 0 ts).
  exists (fun i => bounds_in (nth i tables [])). split; [unfold bounds_at; now fold tables |].
  apply good_tables. intros t _. apply good_table.
Qed.
End Induction.

(** The same, with [Var 0] for an argument that does not exist. *)
Section Padded.
Variable Good : term -> nat -> bounds -> Prop.
Hypothesis good_unknown : forall t j, Good t j unknown.
Hypothesis good_variable : forall x j, Good (Var x) j (exactly (of_variable c x j)).
Hypothesis good_root : forall f ts args j, has_arity I f ts = true ->
  (forall i k, Good (nth i ts (Var 0)) k (args i k)) ->
  Good (Fun f ts) j (root_bounds f ts args j).

Lemma good_padded ts args :
  good_arguments Good ts args -> forall i j, Good (nth i ts (Var 0)) j (args i j).
Proof using good_unknown.
  intros H i j. specialize (H i j). destruct (nth_error ts i) eqn:E; [| now rewrite H].
  now rewrite (nth_error_nth _ _ _ E).
Qed.

Lemma term_bounds_induction t j : Good t j (term_bounds t j).
Proof using good_unknown good_variable good_root.
  apply term_bounds_good; auto using good_padded.
Qed.

Lemma bounds_at_induction l p ts : exists args,
  bounds_at l p ts = formula_bounds l p args /\ forall i j, Good (nth i ts (Var 0)) j (args i j).
Proof using good_unknown good_variable good_root.
  destruct (bounds_at_good Good) with (l := l) (p := p) (ts := ts) as (args & E & H);
    [auto using good_padded.. |].
  exists args. split; [exact E | now apply good_padded].
Qed.
End Padded.
End Terms.

Definition need_upper (b : bounds) : result (polynomial * list nat) :=
  need (upper b) "a value is read that has no bound, or is not linear in a random argument".
Definition need_sure (b : bounds) : result polynomial :=
  need (sure_upper b) "a value that must be sure is random, or has no bound".
