(** The checker: from a certificate to its system and a claim about it. Main.v has the theorem. *)
From Surely Require Import Prelude Problem Rules.Checks Replay Semantics.Claims.

Definition is_some {A} (o : option A) : bool := match o with Some _ => true | None => false end.

(** The claim speaks the language of its goal, and there is evidence for just the sides it has. *)
Definition check_shape (c : certificate) : result unit :=
  let fits is_cost_claim := Bool.eqb is_cost_claim (is_about_cost c) in
  let has_side := is_some (claimed_lower c) || is_some (claimed_upper c) in
  require match claimed_lower c with
          | Some (NotSast | NotAst) => fits false | Some _ => fits true | None => true
          end otherwise "the lower side is no claim for the goal";
  require match claimed_upper c with
          | Some (Bound _) => fits true | Some _ => fits false | None => true
          end otherwise "the upper side is no claim for the goal";
  require (if given_cost_bound c then fits true && negb has_side else has_side)
    otherwise "the claim does not fit the goal and the evidence";
  require is_some (claimed_lower c) ||
          negb (is_some (given_disproof c) || is_some (given_lower_bound c))
    otherwise "the disproof supports no claim";
  require is_some (claimed_upper c) || is_empty (given_proof c)
    otherwise "the proof supports no claim";
  Ok tt.

Definition check_lower (st : state) (c : certificate) : result claim :=
  match claimed_lower c with
  | None => Ok Unknown
  | Some claimed =>
      do shown <- match given_disproof c, given_lower_bound c with
        | Some given, None => check_disproof st given
        | None, Some given => check_lower_bound st given
        | _, _ => Rejected "the lower side needs either a disproof or a lower bound"
        end;
      do _ <- check_implies shown claimed;
      Ok (lower_claim claimed)
  end.

Definition check_upper (st : state) (c : certificate) : result claim :=
  match claimed_upper c with
  | None => Ok Unknown
  | Some claimed =>
      let q := match claimed with Ast => AlmostSure | _ => Cost end in
      let most := match claimed with Bound b => b | _ => FiniteBound end in
      do proved <- replay st q (given_proof c);
      require bound_le proved most otherwise "the proof gives a weaker bound than the claim";
      Ok (upper_claim claimed)
  end.

(** Without a term, a bound in numbers is checked and claims nothing. *)
Definition check_number (st : state) given (argument : option flat_term) : result claim :=
  match argument with
  | None => do _ <- check_cost_bound st given None; Ok Unknown
  | Some flat =>
      do t <- read_term (arities st) flat;
      do found <- check_cost_bound st given (Some t);
      do q <- need found "nothing bounds the cost of the term";
      Ok (CostAtMost t q)
  end.

Definition verify (c : certificate) (argument : option flat_term) : result (state * claim) :=
  do _ <- check_shape c;
  do st <- read_problem c;
  do proved <- match given_cost_bound c with
    | Some given => check_number st given argument
    | None =>
        require negb (is_some argument) otherwise "the certificate bounds no number";
        do low <- check_lower st c;
        do high <- check_upper st c;
        Ok (WorstCase low high)
    end;
  Ok (st, proved).
