(** Compares polynomials in counters and powers by their coefficients. *)
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Rules.LowerBound.Powers Rules.LowerBound.Counters.

Definition factor_eq_dec (x y : factor) : {x = y} + {x <> y}.
Proof. decide equality; apply Nat.eq_dec. Defined.

Definition degree_in (x : factor) (m : monomial) : nat := count_occ factor_eq_dec m x.

(** The polynomial at the reciprocal of [x], times the power of [x] that clears the fractions. *)
Definition reversed (x : factor) (p : polynomial) : polynomial :=
  let most := list_max (map (fun b => degree_in x (fst b)) p) in
  normalise (map (fun '(m, c) =>
    (repeat x (most - degree_in x m) ++ remove factor_eq_dec x m, c)) p).

Definition with_factor {A} (f : factor -> A) (x : factor) (a : A) (y : factor) : A :=
  if factor_eq_dec y x then a else f y.

Definition written_as (x : factor) (new : polynomial) : polynomial -> polynomial :=
  compose (with_factor variable x new).

Lemma eval_written_as pt x t new p : eval (with_factor pt x t) new == pt x ->
  eval (with_factor pt x t) (written_as x new p) == eval pt p.
Proof.
  intros E. unfold written_as. rewrite eval_compose. apply eval_ext. intros y _.
  unfold with_factor at 2. destruct (factor_eq_dec y x) as [-> | Hy]; [exact E |].
  rewrite eval_variable. unfold with_factor. now destruct (factor_eq_dec y x).
Qed.

Lemma with_factor_same {A} (f : factor -> A) x a : with_factor f x a x = a.
Proof. unfold with_factor. now destruct (factor_eq_dec x x). Qed.

Lemma with_factor_other {A} (f : factor -> A) x a y : y <> x -> with_factor f x a y = f y.
Proof. unfold with_factor. now destruct (factor_eq_dec y x). Qed.

Lemma eval_monomial_app pt m n :
  eval_monomial pt (m ++ n) == eval_monomial pt m * eval_monomial pt n.
Proof. induction m as [|x m IH]; simpl; [| rewrite IH]; ring. Qed.

Lemma eval_monomial_remove pt x t m : eval_monomial pt m ==
  power (pt x) (degree_in x m) * eval_monomial (with_factor pt x t) (remove factor_eq_dec x m).
Proof.
  unfold degree_in. induction m as [|y m IH]; simpl; [ring |]. rewrite IH.
  destruct (factor_eq_dec y x), (factor_eq_dec x y); try congruence; simpl;
    [subst y | rewrite with_factor_other by assumption]; ring.
Qed.

Lemma eval_reversed pt x t p : t * pt x == 1 ->
  exists n, eval (with_factor pt x t) (reversed x p) == power t n * eval pt p.
Proof.
  intros E. unfold reversed. set (most := list_max _). exists most.
  assert (Hmost := proj1 (list_max_le _ most) (le_n _)). rewrite Forall_map, Forall_forall in Hmost.
  rewrite eval_normalise. unfold eval. rewrite sum_map, <- sum_scale. apply sum_ext.
  intros [m c] Hm%Hmost. cbn [fst snd] in *.
  rewrite eval_monomial_app, eval_repeat, with_factor_same, (eval_monomial_remove pt x t m).
  replace most with (most - degree_in x m + degree_in x m)%nat at 2 by lia. rewrite power_add.
  pose proof (power_product t (pt x) (degree_in x m)) as Hone. rewrite E, power_one in Hone.
  rewrite <- (Qmult_1_r (c * _)), Hone. ring.
Qed.

Section Comparison.
Variable bases : list Q.

(** Writes a power by a variable that may be any number from 0 on. *)
Definition free_power (p : polynomial) (x : factor) : polynomial :=
  match x with
  | Coordinate i (S j) =>
      let above_one := add (constant 1) (variable x) in
      if Qle_bool 1 (base bases j)
      then written_as x (add above_one (scale (base bases j - 1) (counter i))) p
      else written_as x above_one (reversed x p)
  | _ => p
  end.

Definition is_power (x : factor) : bool := match x with Coordinate _ (S _) => true | _ => false end.

Definition at_least (large small : polynomial) : bool :=
  let gap := subtract large small in
  is_nonneg (fold_left free_power (nodup factor_eq_dec (filter is_power (factors gap))) gap).

Definition like_power (pt : factor -> Q) (x : factor) : Prop :=
  match x with
  | Coordinate i (S j) =>
      if Qle_bool 1 (base bases j) then 1 + (base bases j - 1) * pt (Coordinate i 0) <= pt x
      else 0 < pt x <= 1
  | _ => False
  end.

Lemma free_power_sound pt p x : like_power pt x ->
  exists t, 0 <= t /\ (0 <= eval (with_factor pt x t) (free_power p x) -> 0 <= eval pt p).
Proof using.
  destruct x as [i [|j] |]; try easy. unfold like_power, free_power. set (x := Coordinate i (S j)).
  destruct (Qle_bool 1 _); intros Hx.
  - exists (pt x - 1 - (base bases j - 1) * pt (Coordinate i 0)). split; [lra |].
    rewrite eval_written_as; [easy |]. unfold counter.
    rewrite !eval_add, eval_scale, !eval_variable, eval_constant.
    rewrite with_factor_same, with_factor_other by easy. ring.
  - assert (E : / pt x * pt x == 1) by (field; lra). set (r := / pt x) in *.
    assert (Hr : 1 <= r) by nra. exists (r - 1). split; [lra |].
    destruct (eval_reversed pt x r p E) as [n Hn].
    rewrite (eval_ext _ (with_factor (with_factor pt x r) x (r - 1))).
    2: { intros y _. unfold with_factor. now destruct (factor_eq_dec y x). }
    rewrite eval_written_as, Hn; [pose proof (power_at_least_one r n Hr); nra |].
    rewrite eval_add, eval_variable, eval_constant, !with_factor_same. ring.
Qed.

Lemma free_powers_sound xs : NoDup xs -> forall pt p, (forall x, 0 <= pt x) ->
  (forall x, In x xs -> like_power pt x) -> is_nonneg (fold_left free_power xs p) = true ->
  0 <= eval pt p.
Proof using.
  induction 1 as [|x xs Hx _ IH]; intros pt p Hpt Hlike H; [now apply eval_nonneg |].
  pose proof (Hlike x (in_eq _ _)) as Hpower.
  destruct (free_power_sound pt p x Hpower) as (t & Ht & Hsound). apply Hsound, IH; [| | exact H].
  - intros y. unfold with_factor. now destruct (factor_eq_dec y x).
  - intros y Hy. specialize (Hlike y (in_cons _ _ _ Hy)). destruct y as [i [|j] |]; try easy.
    unfold like_power. rewrite !with_factor_other; [exact Hlike | congruence | now intros <-].
Qed.

Hypothesis bases_positive : forall j, 0 < base bases j.

Lemma point_nonneg env x : 0 <= point bases env x.
Proof using bases_positive.
  destruct x as [i [|j] |]; simpl; [apply Q_of_nat_nonneg | now apply Qlt_le_weak, power_pos | lra].
Qed.

Theorem at_least_sound large small env :
  at_least large small = true -> value bases env small <= value bases env large.
Proof using bases_positive.
  intros H. apply (free_powers_sound _ (NoDup_nodup _ _) (point bases env)) in H.
  - rewrite eval_subtract in H. unfold value. lra.
  - apply point_nonneg.
  - intros [i [|j] |] [_ Hx]%nodup_In%filter_In; try discriminate. simpl.
    pose proof (Qle_bool_iff 1 (base bases j)) as Hb. destruct (Qle_bool 1 _).
    + now apply bernoulli, Hb.
    + assert (~ 1 <= base bases j) by now rewrite <- Hb. specialize (bases_positive j).
      split; [now apply power_pos | apply power_at_most_one; lra].
Qed.
End Comparison.
