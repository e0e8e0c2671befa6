(** What a checked lower bound yields: a program on numbers that the system can carry out.
    The arguments of docs/rules/lower-bound.md start from here, and see no counters or towers. *)
From Surely Require Import Prelude.

(** * Rounds *)

(** A step has a subtree for each branch. A copy is played to its end before [next]. *)
Inductive tree (A : Type) :=
| Leaf
| Step (is_counted : bool) (subtrees : list (Q * tree A))
| Copy (k : A) (next : tree A).
Arguments Leaf {A}. Arguments Step {A}. Arguments Copy {A}.

(** The way to a leaf, with the number of its counted steps. *)
Record path (A : Type) := { chance : Q; steps : nat; copies : list A }.
Arguments chance {A}. Arguments steps {A}. Arguments copies {A}.

Section Trees.
Context {A : Type}.

Lemma tree_induction (P : tree A -> Prop) : P Leaf ->
  (forall c bs, (forall p t, In (p, t) bs -> P t) -> P (Step c bs)) ->
  (forall k next, P next -> P (Copy k next)) -> forall t, P t.
Proof using.
  intros Hleaf Hstep Hcopy. fix IH 1. intros [| c bs | k next]; [exact Hleaf | | apply Hcopy, IH].
  apply Hstep. induction bs as [|[q u] bs IHbs]; intros p t H; [destruct H |].
  destruct H as [[= _ <-] | H]; [apply IH | apply (IHbs p), H].
Qed.

Definition after_step (c : bool) (p : Q) (l : path A) : path A :=
  {| chance := p * chance l; steps := Nat.b2n c + steps l; copies := copies l |}.
Definition after_copy (k : A) (l : path A) : path A :=
  {| chance := chance l; steps := steps l; copies := k :: copies l |}.

Fixpoint paths (t : tree A) : list (path A) :=
  match t with
  | Leaf => [{| chance := 1; steps := 0; copies := [] |}]
  | Step c bs => flat_map (fun b => map (after_step c (fst b)) (paths (snd b))) bs
  | Copy k next => map (after_copy k) (paths next)
  end.

(** [E] *)
Definition average (t : tree A) (F : path A -> Q) : Q := sum (fun l => chance l * F l) (paths t).

(** Each step has a distribution. *)
Inductive proper : tree A -> Prop :=
| proper_leaf : proper Leaf
| proper_step c bs : sum fst bs == 1 -> (forall p t, In (p, t) bs -> 0 < p) ->
    (forall p t, In (p, t) bs -> proper t) -> proper (Step c bs)
| proper_copy k next : proper next -> proper (Copy k next).

(** The copies that no counted step comes before. *)
Fixpoint early_copies (t : tree A) : list A :=
  match t with
  | Step false bs => flat_map (fun b => early_copies (snd b)) bs
  | Copy k next => k :: early_copies next
  | _ => []
  end.
End Trees.

(** * Programs *)

(** A [copy] is a state with numbers for its counters. *)
Record program := {
  copy : Type; level : copy -> nat; weight : copy -> Q; ceiling : copy -> Q;
  round : copy -> tree copy }.
Arguments level {p}. Arguments weight {p}. Arguments ceiling {p}. Arguments round {p}.

Notation Growth := GivenLowerBound.Growth.
Notation Mean := GivenLowerBound.Mean.
Notation Square := GivenLowerBound.Square.
Notation Drift := GivenLowerBound.Drift.
Notation Escape := GivenLowerBound.Escape.

Section Programs.
Context {P : program}.
Implicit Types (k : copy P) (l : path (copy P)).

Definition children k l : list (copy P) := filter (fun j => level j =? level k) (copies l).
Definition lower_copies k l : list (copy P) := filter (fun j => level j <? level k) (copies l).
(** [W'], [U'] and [C] *)
Definition weight_after k l : Q := sum weight (children k l).
Definition ceiling_after k l : Q := sum ceiling (children k l).
Definition path_cost k l : Q := Q_of_nat (steps l) + sum weight (lower_copies k l).

Definition near (a b : Q) : Prop := a - b <= 1 /\ b - a <= 1.

(** The columns of the table of conditions. The drift is at least [1 / width]. *)
Definition below_ceiling (a : GivenLowerBound.argument_kind) k : Prop :=
  match a with
  | Growth | Mean => weight k <= ceiling k
  | Square => weight k <= ceiling k * ceiling k
  | Drift => True
  | Escape => weight k <= 1
  end.

Definition keeps_weight (a : GivenLowerBound.argument_kind) k : Prop :=
  weight k <= match a with Growth => average (round k) (path_cost k) | _ => 0 end
              + average (round k) (weight_after k).

Definition moves_gently (a : GivenLowerBound.argument_kind) (width : nat) k : Prop :=
  match a with
  | Growth | Mean => forall l, In l (paths (round k)) ->
      ceiling_after k l - ceiling k <= average (round k) (path_cost k)
  | Square => average (round k) (ceiling_after k) <= ceiling k /\
      forall l, In l (paths (round k)) ->
        length (children k l) = 1%nat /\ near (ceiling_after k l) (ceiling k)
  | Drift => 1 <= Q_of_nat width * (average (round k) (weight_after k) - weight k) /\
      forall l, In l (paths (round k)) -> near (weight_after k l) (weight k)
  | Escape => forall l, In l (paths (round k)) -> (length (children k l) <= 1)%nat
  end.

Record meets (a : GivenLowerBound.argument_kind) (width : nat) k : Prop := {
  round_proper : proper (round k);
  early_lower : forall j, In j (early_copies (round k)) -> (level j < level k)%nat;
  copies_not_higher : forall l j, In l (paths (round k)) -> In j (copies l) ->
    (level j <= level k)%nat;
  few_children : forall l, In l (paths (round k)) ->
    (length (children k l) <= width * steps l)%nat;
  ceiling_nonneg : 0 <= ceiling k;
  weight_below : below_ceiling a k;
  weight_kept : keeps_weight a k;
  stops_or_gentle : round k = Leaf \/ moves_gently a width k }.

(** The copies at the level [top] meet the conditions of [a], and all others those of growth. *)
Definition sustained (a : GivenLowerBound.argument_kind) (top width : nat) : Prop :=
  forall k, meets (if level k =? top then a else Growth) width k.

(** [runs stack t]: from [t], the system can follow the trees of [stack], one after the other.
    Before a copy begins, it may take counted steps in its wildcards, perhaps for ever. *)
Record carries_out (R : system) (runs : list (tree (copy P)) -> term -> Prop) : Prop := {
  runs_leaf : forall stack t, runs (Leaf :: stack) t -> runs stack t;
  runs_step : forall c bs stack t, runs (Step c bs :: stack) t ->
    exists i d, move R t i d /\ c = negb (is_free (rule_at R i)) /\
      Forall2 (fun b o => fst b = fst o /\ runs (snd b :: stack) (snd o)) bs d;
  runs_copy : forall k next stack t, runs (Copy k next :: stack) t ->
    runs (round k :: next :: stack) t \/
    exists i d, move R t i d /\ is_free (rule_at R i) = false /\
      forall p u, In (p, u) d -> runs (Copy k next :: stack) u }.
End Programs.
Arguments sustained : clear implicits.
Arguments carries_out : clear implicits.

(** The system can play the copy [k] from [t]. *)
Definition plays (R : system) (P : program) (k : copy P) (t : term) : Prop :=
  exists runs, carries_out P R runs /\ runs [Copy k Leaf] t.
