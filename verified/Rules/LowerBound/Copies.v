(** The copies of the states are those of a program. Its rounds are trees of instances, with numbers
    put in for the counters. *)
From Surely Require Import Prelude Base.Polynomials Rules.LowerBound.Program.
From Surely Require Import Rules.LowerBound.Counters Rules.LowerBound.Towers
  Rules.LowerBound.States.

Notation instance := GivenLowerBound.instance.

Section Trees.
Context {A B : Type} (f : A -> B).

Fixpoint map_tree (t : tree A) : tree B :=
  match t with
  | Leaf => Leaf
  | Step counts bs => Step counts (map (fun b => (fst b, map_tree (snd b))) bs)
  | Copy k next => Copy (f k) (map_tree next)
  end.

Definition map_path (l : path A) : path B :=
  {| chance := chance l; steps := steps l; copies := map f (copies l) |}.

Lemma paths_map_tree t : paths (map_tree t) = map map_path (paths t).
Proof using.
  induction t as [| counts bs IH | k next IH] using tree_induction; simpl; [reflexivity | |].
  - rewrite !flat_map_concat_map, concat_map, !map_map. f_equal. apply map_ext_in.
    intros [p t] Ht. simpl. now rewrite (IH p t Ht), !map_map.
  - now rewrite IH, !map_map.
Qed.

Lemma early_copies_map_tree t : early_copies (map_tree t) = map f (early_copies t).
Proof using.
  induction t as [| [|] bs IH | k next IH] using tree_induction; simpl; try congruence.
  rewrite !flat_map_concat_map, concat_map, !map_map. f_equal. apply map_ext_in.
  intros [p t]. apply IH.
Qed.
End Trees.

Lemma copies_early {A} (t : tree A) : forall l,
  In l (paths t) -> steps l = O -> incl (copies l) (early_copies t).
Proof.
  induction t as [| counts bs IH | k next IH] using tree_induction; simpl.
  - now intros l [<- | []].
  - intros l ([p t] & Ht & (l' & <- & Hl')%in_map_iff)%in_flat_map. destruct counts; [easy |].
    intros E j Hj. apply in_flat_map. exists (p, t). split; [assumption |].
    now apply (IH p t Ht l').
  - intros l (l' & <- & Hl')%in_map_iff E j [<- | Hj]; [now left | right; now apply (IH l')].
Qed.

(** The number of a state, and numbers for its counters. *)
Definition numbered : Type := nat * (nat -> nat).

Section Copies.
Variables (c : setting) (states : list template).

(** A state, and values for its counters in terms of [count] others. *)
Definition read_instance (count : nat) (i : instance) : result (template * list polynomial) :=
  do s <- pick_at states (GivenLowerBound.instance_state i);
  require length (GivenLowerBound.values i) =? GivenLowerBound.counters s
    otherwise "a state has another number of counters";
  do values <- map_all (read_natural (bases c) count) (GivenLowerBound.values i);
  Ok (s, values).

Definition copy_at (env : nat -> nat) (i : instance) : numbered :=
  (GivenLowerBound.instance_state i, counters_at (bases c) env (GivenLowerBound.values i)).

(** The [first] state also stands for every number that names none. *)
Variable first : template.
Definition state_of (k : numbered) : template := nth (fst k) states first.

Definition program_with (rounds : numbered -> tree numbered) : program := {|
  copy := numbered; level k := GivenLowerBound.level (state_of k);
  weight k := value (bases c) (snd k) (state_weight (state_of k));
  ceiling k := value (bases c) (snd k) (state_ceiling (state_of k));
  round := rounds |}.

Lemma state_of_in k : In first states -> In (state_of k) states.
Proof using. unfold state_of. now destruct (nth_in_or_default (fst k) states first) as [| ->]. Qed.

Lemma read_instance_sound count i s values env : read_instance count i = Ok (s, values) ->
  state_of (copy_at env i) = s /\ gives (bases c) env values (snd (copy_at env i)).
Proof using.
  unfold read_instance. intros H. passed H as s' Hs%pick_at_ok. required H as _.
  passed H as values' Hvalues%map_all_ok. injection H as -> ->.
  split; [exact (nth_error_nth _ _ _ Hs) |]. unfold copy_at, counters_at, gives. cbn [snd].
  induction Hvalues as [|given v l l' Hv _ IH]; intros [|j] u E; try discriminate; [| now apply IH].
  injection E as <-. unfold read_natural, read_polynomial in Hv. passed Hv as p Hp.
  required Hv as Hnatural. required Hp as _. injection Hv as <-. injection Hp as <-.
  apply (natural_whole _ env) in Hnatural. unfold number, value in *. simpl.
  rewrite <- (to_nat_ext _ _ (eval_normalise _ given)). now apply whole_to_nat.
Qed.
End Copies.
