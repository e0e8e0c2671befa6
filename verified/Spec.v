(** What a claim of Surely means, as in docs/semantics.md. This is the statement to audit:
    the checker accepts the claim [c] for [R] only when [wf_system R /\ holds R c]. *)
From Coq Require Import List QArith.
Import ListNotations.

(** * Terms and distributions *)
Inductive term := Var (x : nat) | Fun (f : nat) (ts : list term).
Definition arguments t := match t with Var _ => [] | Fun _ ts => ts end.
Fixpoint subterms t := t :: match t with Var _ => [] | Fun _ ts => flat_map subterms ts end.
Definition size t := length (subterms t).
Fixpoint subst s t := match t with Var x => s x | Fun f ts => Fun f (map (subst s) ts) end.

Definition dist := list (Q * term).
Definition map_dist (g : term -> term) (d : dist) : dist := map (fun '(p, t) => (p, g t)) d.
(** The mean of [F i t] over the branches of [d], where [i] is the index of the branch [t]. *)
Fixpoint mean (d : dist) (F : nat -> term -> Q) : Q :=
  match d with [] => 0 | (p, t) :: d' => p * F O t + mean d' (fun i => F (S i)) end.

(** * Systems and claims *)
(** A rule of cost 0 is free, any other is counted. The symbols are the indices of [arities]. *)
Record rule := { lhs : term; branches : dist; cost : Q }.
Inductive strategy_kind := Full | Innermost.
(** Without [entries], a basic term may have any defined root. *)
Inductive start_kind := AllTerms | BasicTerms (entries : list nat).
Record system :=
  { arities : list nat; rules : list rule; strategy : strategy_kind; starts : start_kind }.

(** [O(1)] is [Poly 0], [SAST] is [Finite], [INF] is [NonSAST] and [?] is [Unknown]. *)
Inductive claim :=
| Poly (k : nat) | Exp | DoubleExp | Finite | AST | CostAtMost (t : term) (q : Q)
| Omega (k : nat) | NonPoly | NonSAST | NonAST | Unknown | WorstCase (lower upper : claim).

Definition Q_of_nat (n : nat) : Q := inject_Z (Z.of_nat n).

Section Meaning.
Variable R : system.
Definition wf_term t :=
  forall f ts, In (Fun f ts) (subterms t) -> nth_error (arities R) f = Some (length ts).
Definition wf_rule r :=
  wf_term (lhs r) /\ (forall x, lhs r <> Var x) /\ 0 <= cost r /\
  mean (branches r) (fun _ _ => 1) == 1 /\
  forall p t, In (p, t) (branches r) ->
    0 < p /\ wf_term t /\ forall x, In (Var x) (subterms t) -> In (Var x) (subterms (lhs r)).
Definition wf_system := forall r, In r (rules R) -> wf_rule r.

Definition defined f := exists r ts, In r (rules R) /\ lhs r = Fun f ts.
Definition constructor_term t := forall f ts, In (Fun f ts) (subterms t) -> ~ defined f.
Definition basic entries t := exists f ts,
  t = Fun f ts /\ defined f /\ Forall constructor_term ts /\ (entries = [] \/ In f entries).
Definition start_term t := wf_term t /\ forall es, starts R = BasicTerms es -> basic es t.

(** * Rewriting *)
Definition redex t := exists r s, In r (rules R) /\ t = subst s (lhs r).
Definition normal_form t := forall u, In u (subterms t) -> ~ redex u.
(** [step t c d]: one step of cost [c] takes [t] to the distribution [d]. *)
Inductive step : term -> Q -> dist -> Prop :=
| step_root r s t : In r (rules R) -> t = subst s (lhs r) ->
    (strategy R = Innermost -> Forall normal_form (arguments t)) ->
    step t (cost r) (map_dist (subst s) (branches r))
| step_below f ls t rs c d : step t c d ->
    step (Fun f (ls ++ t :: rs)) c (map_dist (fun u => Fun f (ls ++ u :: rs)) d).

(** The earlier terms of a run, latest first, each with the index of the branch that it took. *)
Definition history := list (term * nat).
(** A scheduler picks a step from the history and the current term. It stops at normal forms only. *)
Record scheduler := {
  pick : history -> term -> option (Q * dist);
  pick_legal h t : match pick h t with Some (c, d) => step t c d | None => normal_form t end }.

(** The expected cost of the next [n] steps. *)
Fixpoint expected_cost (sch : scheduler) (n : nat) (h : history) (t : term) : Q :=
  match n, pick sch h t with
  | S n', Some (c, d) => c + mean d (fun i => expected_cost sch n' ((t, i) :: h))
  | _, _ => 0
  end.
(** The probability that at least [k] of the next [n] steps are counted. *)
Fixpoint prob_counted (sch : scheduler) (k n : nat) (h : history) (t : term) : Q :=
  match k, n, pick sch h t with
  | O, _, _ => 1
  | S k', S n', Some (c, d) =>
      mean d (fun i => prob_counted sch (if Qeq_bool c 0 then k else k') n' ((t, i) :: h))
  | _, _, _ => 0
  end.

(** * The meaning of the claims *)
(** cost(t) <= q and cost(t) > q, where cost(t) is the supremum over [sch] and [n]. *)
Definition cost_at_most t q := forall sch n, expected_cost sch n [] t <= q.
Definition cost_exceeds t q := exists sch n, q < expected_cost sch n [] t.
(** Sizes are positive, so a constant factor in [b] absorbs the small terms. *)
Definition within (b : nat -> nat) :=
  forall t, start_term t -> cost_at_most t (Q_of_nat (b (size t))).
(** The probability of ever taking [k] counted steps tends to 0. [k] may depend on the scheduler. *)
Definition almost_surely_terminating := forall t sch eps, start_term t -> 0 < eps ->
  exists k, forall n, prob_counted sch k n [] t <= eps.

Fixpoint holds (cl : claim) : Prop :=
  match cl with
  | Poly k => exists c, within (fun n => c * n ^ k)%nat
  | Exp => exists c k, within (fun n => c * 2 ^ (n ^ k))%nat
  | DoubleExp => exists c k, within (fun n => c * 2 ^ (2 ^ (n ^ k)))%nat
  | Finite => exists b, within b
  | AST => almost_surely_terminating
  | CostAtMost t q => cost_at_most t q
  | Omega k => exists c n0, 0 < c /\ forall n, (n0 <= n)%nat ->
      exists t, start_term t /\ (size t <= n)%nat /\ cost_exceeds t (c * Q_of_nat (n ^ k))
  | NonPoly => forall c k, exists t, start_term t /\ cost_exceeds t (Q_of_nat (c * size t ^ k))
  | NonSAST => exists t, start_term t /\ forall q, cost_exceeds t q
  | NonAST => ~ almost_surely_terminating
  | Unknown => True
  | WorstCase lower upper => holds lower /\ holds upper
  end.
End Meaning.
