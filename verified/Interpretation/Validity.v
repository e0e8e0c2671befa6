(** Checks all that an interpretation says about the values of terms: its results, least values and
    joint bounds. See "Valid results" and "Joint bounds" in docs/guards.md. *)
From Surely Require Import Prelude Base.Polynomials Rewriting.Unify.
From Surely Require Import Interpretation.Meaning Interpretation.Read Interpretation.Shapes.
From Surely Require Import Interpretation.Bounds Interpretation.Cases.

(** The weighted sum of some upper bounds, which must exist, and be sure if [surely] is set. *)
Definition weighted_upper {A} (surely : bool) (weight : A -> Q) (of : A -> bounds) (l : list A)
    : result polynomial :=
  do parts <- map_all (fun a =>
    do U <- need_upper (of a);
    require negb surely || is_empty (snd U) otherwise "a value that must be sure is random";
    Ok (scale (weight a) (fst U))) l;
  Ok (add_all parts).

Definition has_distinct_variables (l : term) : bool :=
  forallb is_variable (arguments l) && distinct (variables l).

Section Validity.
Variables (st : state) (I : interpretation).

(** * Stuck calls *)

(** Under full rewriting, any call may wait. *)
Definition is_never_stuck (f : nat) : bool :=
  is_innermost st &&
  existsb (fun r => has_root f (lhs r) && has_distinct_variables (lhs r)) (rules st).

Definition covers_data (m : meaning) (j : nat) : bool :=
  match result_at m j with
  | None => true
  | Some p =>
      is_zero (data_at m j) || polynomial_eqb p (data_at m j) ||
      match sure_upper (without_atoms (atoms m) (data_at m j)) with
      | Some U => at_least I (lower (without_atoms (atoms m) p)) U
      | None => false
      end
  end.

Definition covers_stuck_calls (f : nat) : bool :=
  is_never_stuck f || forallb (covers_data (meaning_of I f)) (seq 0 (dimension I)).

(** * Rules *)

Definition right_sides (r : rule) : list term := map snd (branches r).

(** Whether the root of a rule claims anything about coordinate [j] of its outcomes. *)
Definition claims_at (r : rule) (j : nat) : bool :=
  let m := root_meaning I (lhs r) in if result_at m j then true else is_least_at m j.
Definition cases_of_rule (i j : nat) : result (list region) :=
  cases_of st I (Given.OfRule i j) [lhs (rule_at st i)] (right_sides (rule_at st i)).

Definition check_least (r : rule) (j : nat) (c : region) : result unit :=
  let m := root_meaning I (lhs r) in
  if is_least_at m j then
    do least <- need_sure (applied I c LeftSide (data_at m j) (lhs r));
    require forallb (fun t => at_least I (lower (term_bounds I c RightSide t j)) least)
                    (right_sides r)
      otherwise "a branch falls short of the least value";
    Ok tt
  else Ok tt.

Definition check_result (r : rule) (j : nat) (c : region) : result unit :=
  let m := root_meaning I (lhs r) in
  match result_at m j with
  | None => Ok tt
  | Some p =>
      let left := lower (applied I c LeftSide p (lhs r)) in
      if is_sure_at m j then
        check_all (fun t =>
          do U <- need_sure (term_bounds I c RightSide t j);
          require at_least I left U otherwise "a branch exceeds a sure result";
          Ok tt) (right_sides r)
      else
        do U <- weighted_upper false fst (fun b => term_bounds I c RightSide (snd b) j)
                               (branches r);
        require at_least I left U otherwise "a rule exceeds a result in expectation";
        Ok tt
  end.

Definition check_rule (i : nat) (r : rule) : result unit :=
  check_all (fun j =>
    if claims_at r j then
      do cs <- cases_of_rule i j;
      check_all (fun c => do _ <- check_least r j c; check_result r j c) cs
    else Ok tt) (seq 0 (dimension I)).

(** * Joint bounds *)

Definition shared_tuple (places : list nat) (t : term) : term := Fun 0 (map (argument_at t) places).

(** Where both rules apply to the shared arguments, any two branches stay within the bound. *)
Definition check_rule_pair (number : nat) (k : joint) (a b : nat * rule) : result unit :=
  match unify_terms (shared_tuple (map fst (shared k)) (lhs (snd a)))
                    (shared_tuple (map snd (shared k)) (lhs (snd b))) [] [] with
  | None => Ok tt
  | Some (s, s') =>
      let left := arguments (subst s (lhs (snd a))) ++ arguments (subst s' (lhs (snd b))) in
      let firsts := map (subst s) (right_sides (snd a)) in
      let seconds := map (subst s') (right_sides (snd b)) in
      do cs <- cases_of st I (Given.OfJoint number (fst a) (fst b)) left (firsts ++ seconds);
      check_all (fun c =>
        let B := lower (bounds_at I c LeftSide (joint_atoms k) (joint_bound k) left) in
        let value t := need_sure (term_bounds I c RightSide t (joint_coordinate k)) in
        do xs <- map_all value firsts;
        do ys <- map_all value seconds;
        require forallb (fun x => forallb (fun y => at_least I B (add x y)) ys) xs
          otherwise "two branches exceed a joint bound";
        Ok tt) cs
  end.

Definition check_joint (usable : list (nat * rule)) (number : nat) (k : joint) : result unit :=
  let rules_of f := filter (fun e => has_root f (lhs (snd e))) usable in
  let lacks_data f := is_zero (data_at (meaning_of I f) (joint_coordinate k)) in
  require lacks_data (first_symbol k) && lacks_data (second_symbol k)
    otherwise "a symbol has a joint bound, but also data";
  let seconds := rules_of (second_symbol k) in
  check_all (fun a => check_all (check_rule_pair number k a) seconds) (rules_of (first_symbol k)).
End Validity.

Definition is_about_runs (q : question) : bool := match q with AlmostSure => true | _ => false end.

Definition check_valid (st : state) (P : subproblem) (given : Given.interpretation)
    : result interpretation :=
  do M <- read_interpretation st given;
  do _ <- check_shapes M;
  require forallb (fun f => negb (mem f (callable st)) || covers_stuck_calls st M f) (listed M)
    otherwise "a result does not cover a stuck call";
  let numbered := filter (fun e => mem (fst e) (usable P)) (enumerate (rules st)) in
  do _ <- check_all (fun e => check_rule st M (fst e) (snd e)) numbered;
  require is_empty (joints M) || negb (is_about_runs (asks P))
    otherwise "a joint bound says nothing during a run";
  do _ <- check_all (fun e => check_joint st M numbered (fst e) (snd e)) (enumerate (joints M));
  Ok M.
