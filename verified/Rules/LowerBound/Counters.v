(** Polynomials in natural counters and in powers of them. *)
From Coq Require Import Qround.
From Surely Require Import Prelude Base.Polynomials Rules.LowerBound.Powers.

(** * Rationals that are natural numbers *)

Definition to_nat (q : Q) : nat := Z.to_nat (Qfloor q).
Definition is_whole (q : Q) : bool := Qle_bool 0 q && Qeq_bool q (inject_Z (Qfloor q)).
Definition whole (q : Q) : Prop := exists n, q == Q_of_nat n.

Lemma to_nat_eq q n : q == Q_of_nat n -> to_nat q = n.
Proof. intros E. unfold to_nat. rewrite E. unfold Q_of_nat. now rewrite Qfloor_Z, Nat2Z.id. Qed.

Lemma to_nat_ext p q : p == q -> to_nat p = to_nat q.
Proof. intros E. unfold to_nat. now rewrite E. Qed.

Lemma whole_to_nat q : whole q -> q == Q_of_nat (to_nat q).
Proof. intros [n E]. now rewrite (to_nat_eq q n E). Qed.

Lemma is_whole_sound q : is_whole q = true -> whole q.
Proof.
  intros [Hq%Qle_bool_iff E%Qeq_bool_iff]%andb_true_iff. exists (to_nat q).
  unfold Q_of_nat, to_nat. rewrite Z2Nat.id; [assumption | exact (Qfloor_resp_le _ _ Hq)].
Qed.

Lemma whole_add p q : whole p -> whole q -> whole (p + q).
Proof. intros [m Em] [n En]. exists (m + n)%nat. now rewrite Q_of_nat_add, Em, En. Qed.

Lemma whole_mul p q : whole p -> whole q -> whole (p * q).
Proof. intros [m Em] [n En]. exists (m * n)%nat. now rewrite Q_of_nat_mul, Em, En. Qed.

Definition with_number {A} (f : nat -> A) (x : nat) (a : A) (y : nat) : A :=
  if y =? x then a else f y.

(** No exponent and no constant part of a height is larger. *)
Definition most_repetitions : nat := 100 * 100.
Global Opaque most_repetitions.

Section Counters.
Variable bases : list Q.

Definition base (j : nat) : Q := nth j bases 1.

(** [env] has a number for each counter. *)
Definition point (env : nat -> nat) (x : factor) : Q :=
  match x with
  | Coordinate i O => Q_of_nat (env i)
  | Coordinate i (S j) => power (base j) (env i)
  | Atom _ => 0
  end.
Definition value env (p : polynomial) : Q := eval (point env) p.
Definition number env (p : polynomial) : nat := to_nat (value env p).

Definition counter (i : nat) : polynomial := variable (Coordinate i 0).

Lemma value_counter env i : value env (counter i) == Q_of_nat (env i).
Proof using. apply eval_variable. Qed.

Definition read_polynomial (count : nat) (given : polynomial) : result polynomial :=
  require forallb (fun x => match x with
    | Coordinate i j => (i <? count) && (j <=? length bases) | Atom _ => false end) (factors given)
  otherwise "a factor has an unknown counter or base";
  Ok (normalise given).

Definition is_natural (p : polynomial) : bool :=
  forallb (fun '(m, c) => is_whole c &&
    forallb (fun x => match x with Coordinate _ (S j) => is_whole (base j) | _ => true end) m) p.

Definition read_natural (count : nat) (given : polynomial) : result polynomial :=
  do p <- read_polynomial count given;
  require is_natural p otherwise "a polynomial is no natural number";
  Ok p.

Lemma natural_whole env p : is_natural p = true -> whole (value env p).
Proof using.
  induction p as [|[m c] p IH]; [now exists O |].
  intros [[Hc%is_whole_sound Hm]%andb_true_iff Hp%IH]%andb_true_iff.
  apply whole_add; [apply whole_mul |]; try assumption. cbn [fst].
  induction m as [|x m IHm]; [now exists 1%nat |].
  apply andb_true_iff in Hm as [Hx Hm]. apply whole_mul; [| now apply IHm].
  destruct x as [i [|j] | a]; [now exists (env i) | | now exists O].
  apply is_whole_sound in Hx as [b E]. exists (b ^ env i)%nat. simpl. now rewrite E, power_of_nat.
Qed.

(** * Putting in values *)

Definition is_linear_monomial (m : monomial) : bool :=
  match m with [] | [Coordinate _ O] => true | _ => false end.
Definition is_linear (p : polynomial) : bool := forallb (fun b => is_linear_monomial (fst b)) p.

Definition is_exponent (p : polynomial) : bool :=
  forallb (fun '(m, c) => is_linear_monomial m && is_whole c && (to_nat c <=? most_repetitions)) p.

(** Base [j] to the power of a linear polynomial. *)
Definition raise (j : nat) (exponent : polynomial) : polynomial :=
  fold_right (fun '(m, c) => multiply match m with
    | [Coordinate i _] => [(repeat (Coordinate i (S j)) (to_nat c), 1)]
    | _ => constant (power (base j) (to_nat c))
    end) (constant 1) exponent.

Definition put_in (values : list polynomial) (p : polynomial) : result polynomial :=
  require forallb (fun x => match x with
    | Coordinate i j => (i <? length values) &&
      (if j =? 0 then true else is_exponent (nth i values []))
    | Atom _ => false
    end) (factors p) otherwise "an exponent is not linear";
  Ok (compose (fun x => match x with
    | Coordinate i O => nth i values []
    | Coordinate i (S j) => raise j (nth i values [])
    | Atom _ => []
    end) p).

(** At the counters [inner], the [values] give the counters [outer]. *)
Definition gives (inner : nat -> nat) (values : list polynomial) (outer : nat -> nat) : Prop :=
  forall i v, nth_error values i = Some v -> value inner v == Q_of_nat (outer i).

Definition counters_at env (values : list polynomial) (i : nat) : nat :=
  number env (nth i values []).

Lemma eval_repeat pt x n : eval_monomial pt (repeat x n) == power (pt x) n.
Proof using. induction n as [|n IH]; simpl; [| rewrite IH]; reflexivity. Qed.

Lemma value_raise env j p : is_exponent p = true ->
  exists n, value env p == Q_of_nat n /\ value env (raise j p) == power (base j) n.
Proof using.
  unfold value. induction p as [|[m c] p IH].
  - exists O. split; [reflexivity | apply eval_constant].
  - intros [[[Hm Hc%is_whole_sound%whole_to_nat]%andb_true_iff _]%andb_true_iff Hp]%andb_true_iff.
    destruct (IH Hp) as (n & En & Eraise). cbn [raise fold_right]. fold (raise j p).
    destruct m as [|[i [|]|] [|]]; try discriminate.
    + exists (to_nat c + n)%nat. rewrite eval_multiply, eval_cons, eval_constant, Eraise, En.
      rewrite Q_of_nat_add, power_add, <- Hc. simpl. split; ring.
    + exists (to_nat c * env i + n)%nat. rewrite eval_multiply, !eval_cons, eval_nil, Eraise, En.
      rewrite Q_of_nat_add, Q_of_nat_mul, power_add, power_mul, eval_repeat, <- Hc. simpl.
      split; ring.
Qed.

Lemma put_in_sound values p p' inner outer :
  put_in values p = Ok p' -> gives inner values outer -> value inner p' == value outer p.
Proof using.
  unfold put_in. intros H Hgives. required H as Hfactors. injection H as <-.
  unfold value. rewrite eval_compose. apply eval_ext. rewrite forallb_forall in Hfactors.
  intros [i j | a] Hx%Hfactors; [| discriminate]. apply andb_true_iff in Hx as [Hi%Nat.ltb_lt Hj].
  pose proof (Hgives i _ (nth_error_nth' values [] Hi)) as E. destruct j as [|j]; [exact E |].
  destruct (value_raise inner j _ Hj) as (n & En%to_nat_eq & Eraise).
  apply to_nat_eq in E. simpl. now replace (outer i) with n by congruence.
Qed.

(** * Cases *)

Definition with_counter (count x : nat) (new : polynomial) : list polynomial :=
  map (with_number counter x new) (seq 0 count).
Definition identity (count : nat) : list polynomial := map counter (seq 0 count).

Lemma gives_table inner f count outer :
  (forall i, value inner (f i) == Q_of_nat (outer i)) -> gives inner (map f (seq 0 count)) outer.
Proof using.
  intros H i v. rewrite nth_error_map.
  destruct (nth_error (seq 0 count) i) as [n |] eqn:E; [| easy].
  intros [= <-]. assert (Hi : (i < length (seq 0 count))%nat) by (apply nth_error_Some; congruence).
  apply nth_error_nth with (d := O) in E. rewrite seq_length in Hi.
  rewrite seq_nth in E by assumption.
  subst n. apply H.
Qed.

Lemma identity_gives count env : gives env (identity count) env.
Proof using. apply gives_table, value_counter. Qed.

(** What the two subtrees of a split put in. *)
Definition halves (count : nat) (split : list factor)
    : result (list polynomial * list polynomial) :=
  match split with
  | [Coordinate x O] =>
      require x <? count otherwise "a split is not of counters";
      Ok (with_counter count x [], with_counter count x (add (counter x) (constant 1)))
  | [Coordinate x O; Coordinate y O] =>
      require (x <? count) && (y <? count) otherwise "a split is not of counters";
      require negb (x =? y) otherwise "a split is not of two different counters";
      let both := add (counter x) (counter y) in
      Ok (with_counter count x both, with_counter count y (add both (constant 1)))
  | _ => Rejected "a split is not of one counter, or of two"
  end.

(** [open] has the values at the subtrees that are still to come. *)
Fixpoint cases count (splits : list (list factor)) (open : list (list polynomial)) :=
  match splits, open with
  | [], [] => Ok []
  | [] :: splits', values :: open' => do rest <- cases count splits' open'; Ok (values :: rest)
  | split :: splits', values :: open' =>
      do (first, second) <- halves count split;
      do in_first <- map_all (put_in first) values;
      do in_second <- map_all (put_in second) values;
      cases count splits' (in_first :: in_second :: open')
  | _, _ => Rejected "the splits do not form one tree"
  end.

Lemma with_counter_gives count x new env n : value (with_number env x n) new == Q_of_nat (env x) ->
  gives (with_number env x n) (with_counter count x new) env.
Proof using.
  intros E. apply gives_table. intros i. unfold with_number at 2. destruct (i =? x) eqn:Ei.
  - now apply Nat.eqb_eq in Ei as ->.
  - rewrite value_counter. unfold with_number. now rewrite Ei.
Qed.

Lemma halves_cover count split first second env : halves count split = Ok (first, second) ->
  exists inner, gives inner first env \/ gives inner second env.
Proof using.
  destruct split as [|[x [|]|] [|[y [|]|] [|]]]; try discriminate; unfold halves; intros H.
  - required H as _.
    apply (f_equal (fun r => match r with Ok a => a | _ => (first, second) end)) in H.
    apply pair_equal_spec in H as [<- <-]. exists (with_number env x (pred (env x))).
    destruct (env x) as [|n] eqn:E; [left | right]; apply with_counter_gives; rewrite E; [easy |].
    unfold value, counter. rewrite eval_add, eval_variable, eval_constant, Q_of_nat_S.
    unfold point, with_number. now rewrite Nat.eqb_refl.
  - required H as _. required H as Hxy%negb_true_iff.
    apply (f_equal (fun r => match r with Ok a => a | _ => (first, second) end)) in H.
    apply pair_equal_spec in H as [<- <-].
    destruct (le_lt_dec (env y) (env x));
      [exists (with_number env x (env x - env y)%nat); left
      | exists (with_number env y (env y - env x - 1)%nat); right];
      apply with_counter_gives; unfold value, counter;
      rewrite !eval_add, !eval_variable, ?eval_constant; unfold point, with_number;
      rewrite Nat.eqb_refl, ?(Nat.eqb_sym y x), Hxy; unfold Q_of_nat, Qeq; simpl; lia.
Qed.

Lemma gives_trans step values : forall values' inner middle outer,
  map_all (put_in step) values = Ok values' -> gives inner step middle ->
  gives middle values outer -> gives inner values' outer.
Proof using.
  intros values' inner middle outer H%map_all_ok Hstep. revert outer.
  induction H as [|v v' values values' Hv _ IH]; intros outer Hgives [|i] u Hu; try discriminate.
  - injection Hu as <-. rewrite (put_in_sound _ _ _ _ _ Hv Hstep). now apply Hgives.
  - apply (IH (fun i => outer (S i))); [| assumption]. intros j. apply (Hgives (S j)).
Qed.

Definition includes (l : list (list polynomial)) env : Prop :=
  Exists (fun values => exists inner, gives inner values env) l.

Lemma cases_cover count env splits : forall open l,
  cases count splits open = Ok l -> includes open env -> includes l env.
Proof using.
  unfold includes. induction splits as [|split splits IH]; intros open l H Hopen.
  { destruct open; [inversion Hopen | discriminate]. }
  destruct open as [|values open]; [inversion Hopen |]. apply Exists_cons in Hopen.
  destruct split as [|x split]; cbn [cases] in H.
  - passed H as rest Hrest. injection H as <-. destruct Hopen; eauto.
  - passed H as [first second] Hhalves. passed H as in_first Hfirst. passed H as in_second Hsecond.
    apply (IH _ _ H). destruct Hopen as [[middle Hmiddle] | Hopen]; [| auto].
    destruct (halves_cover _ _ _ _ middle Hhalves) as [inner [Hinner | Hinner]];
      [left | right; left]; eauto using gives_trans.
Qed.
End Counters.
