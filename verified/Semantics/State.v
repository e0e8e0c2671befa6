(** The system that a proof has arrived at, and what is asked of it. *)
From Coq Require Import String List Arith QArith Bool.
From Surely Require Import Spec Certificate Base.Lists Base.Numbers Base.Terms Semantics.Moves.
Import ListNotations.

(** A symbol stays [callable] when a step removes its rules. [names] serves only to test freshness. *)
Record state := { sys :> system; callable : list nat; names : list string }.

Definition with_rules (st : state) (rs : list rule) : state := {|
  sys := {| arities := arities st; rules := rs; strategy := strategy st; starts := starts st |};
  callable := callable st; names := names st |}.
Definition with_setting (st : state) (how : strategy_kind) (from : start_kind) : state := {|
  sys := {| arities := arities st; rules := rules st; strategy := how; starts := from |};
  callable := callable st; names := names st |}.
(** Makes the steps of a free rule count. *)
Definition counted (r : rule) : rule :=
  if is_free r then {| lhs := lhs r; branches := branches r; cost := 1 |} else r.

Section State.
Variable st : state.

Definition is_call (t : term) : bool :=
  match t with Fun f _ => mem f (callable st) | Var _ => false end.
(** The subterms with a defined root, in prefix order. *)
Definition calls_in (t : term) : list term := filter is_call (subterms t).
Definition has_call (t : term) : bool := existsb is_call (subterms t).
Definition is_basic (t : term) : bool := is_call t && negb (existsb has_call (arguments t)).
Definition starts_anywhere : bool := match starts st with AllTerms => true | _ => false end.
Definition is_entry (f : nat) : bool :=
  match starts st with BasicTerms es => is_empty es || mem f es | AllTerms => true end.
Definition is_start (t : term) : bool :=
  starts_anywhere || (is_basic t && match t with Fun f _ => is_entry f | Var _ => false end).
Definition start (t : term) : Prop := wf_term st t /\ is_start t = true.

Record wf_state : Prop := {
  wf_rules : wf_system st;
  lhs_is_call : forall r, In r (rules st) -> is_call (lhs r) = true;
  callable_declared : forall f, In f (callable st) -> (f < length (arities st))%nat }.
End State.

(** * Bounds *)

Definition bound_le (a b : bound) : bool :=
  match a, b with
  | PolyBound j, PolyBound k => j <=? k
  | PolyBound _, _ | ExpBound, (ExpBound | DoubleExpBound) | DoubleExpBound, DoubleExpBound
  | _, FiniteBound => true
  | _, _ => false
  end.
Definition bound_max (a b : bound) : bound := if bound_le a b then b else a.

(** The growth of a class, up to a constant factor. [k] is the degree in an exponent. *)
Definition rate (C : bound) (k n : nat) : nat :=
  match C with
  | PolyBound degree => n ^ degree | ExpBound => 2 ^ (n ^ k) | _ => 2 ^ (2 ^ (n ^ k))
  end%nat.

(** The supremum of [F i t] over all [i] is within the bound, on the terms of [domain].
    For [FiniteBound] each term has a bound of its own. *)
Definition bounded_on {I} (domain : term -> Prop) (C : bound) (F : I -> term -> Q) : Prop :=
  match C with
  | FiniteBound => forall t, domain t -> exists q, forall i, F i t <= q
  | _ => exists c k, forall i t, domain t -> F i t <= Q_of_nat (c * rate C k (size t))
  end.

(** * Goals *)

(** Every rule but [cost-bound] takes a positive cost for 1. *)
Definition unit_price (r : rule) : Q := if is_free r then 0 else 1.

Definition cost_goal (st : state) (C : bound) : Prop :=
  bounded_on (start st) C (worst_cost st unit_price).

(** [AST], with one [k] for all schedulers. Without free rules that is no stronger. *)
Definition ends_from (R : system) (t : term) : Prop :=
  forall eps, 0 < eps -> exists k, forall n, worst_chance R k n t <= eps.

(** How many counted steps a step with [r] is. *)
Definition counts (r : rule) : nat := if is_free r then 0%nat else 1%nat.

(** Deadlines [D] ask for more than [i] counted steps among the next [D i] steps. *)
Definition rising (D : nat -> nat) : Prop := forall i j, (i <= j -> D i <= D j)%nat.
Definition later (r : rule) (D : nat -> nat) (i : nat) : nat := (D (counts r + i) - 1)%nat.

(** The largest probability of [n] steps that miss no deadline. *)
Fixpoint in_time (R : system) (D : nat -> nat) (n : nat) (t : term) : Q :=
  match n with
  | O => 1
  | S n' =>
      if D O =? 0 then 0 else
      maximum (fun m => expect (snd m) (in_time R (later (rule_at R (fst m)) D) n')) (moves R t)
  end.

(** [AST]. A scheduler that may take counted steps for ever may also meet some deadlines for ever. *)
Definition ends_in_time (R : system) (t : term) : Prop :=
  forall D eps, rising D -> 0 < eps -> exists n, in_time R D n t <= eps.
Definition ast_goal (st : state) : Prop := forall t, start st t -> ends_in_time st t.

Inductive question := Cost | AlmostSure | Certain.

(** [C] is the final bound of the whole proof. No system has the question [Certain]. *)
Definition system_goal (st : state) (q : question) (C : bound) : Prop :=
  match q with Cost => cost_goal st C | _ => ast_goal st end.

(** What the proof of a rule on systems shows. [b] is the bound of the step. *)
Definition sound_step (st : state) (q : question) (st' : state) (q' : question) (b : bound) : Prop :=
  wf_state st ->
  wf_state st' /\ forall C, bound_le b C = true -> system_goal st' q' C -> system_goal st q C.

Definition lower_claim (l : lower_side) : claim :=
  match l with
  | OmegaOf k => Omega k | NotPolynomial => NonPoly | Infinite | NotSast => NonSAST | NotAst => NonAST
  end.

(** The state of a problem as given. *)
Definition is_initial (st : state) : Prop :=
  wf_state st /\ forall f, In f (callable st) <-> defined st f.
