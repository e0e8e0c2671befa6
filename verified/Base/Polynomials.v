(** Polynomials with rational coefficients.

    The operations keep monomials sorted and drop zeros, so that equal polynomials are equal lists.
    That decides what the checker accepts. No proof depends on it: each speaks of [eval] alone. *)
From Coq Require Import List Arith QArith Lia Lqa Bool.
From Surely Require Import Base.Numbers.
Import ListNotations.

(** [xI.J], a coordinate of an argument or a variable, or [aN], an atom. *)
Inductive factor := Coordinate (argument coordinate : nat) | Atom (index : nat).
Definition monomial := list factor.
Definition polynomial := list (monomial * Q).

Definition factor_compare (a b : factor) : comparison :=
  match a, b with
  | Coordinate i j, Coordinate k l =>
      match Nat.compare i k with Eq => Nat.compare j l | other => other end
  | Coordinate _ _, Atom _ => Lt
  | Atom _, Coordinate _ _ => Gt
  | Atom m, Atom n => Nat.compare m n
  end.
Definition factor_eqb a b := match factor_compare a b with Eq => true | _ => false end.

Fixpoint monomial_compare (a b : monomial) : comparison :=
  match a, b with
  | [], [] => Eq | [], _ => Lt | _, [] => Gt
  | x :: a', y :: b' => match factor_compare x y with Eq => monomial_compare a' b' | c => c end
  end.

Lemma factor_compare_eq a b : factor_compare a b = Eq <-> a = b.
Proof.
  destruct a as [i j | m], b as [k l | n]; simpl; try easy.
  - destruct (Nat.compare_spec i k); [rewrite Nat.compare_eq_iff; split; congruence |..];
      (split; [easy | intros [= ]; lia]).
  - rewrite Nat.compare_eq_iff. split; congruence.
Qed.

Lemma factor_eqb_eq a b : factor_eqb a b = true <-> a = b.
Proof. rewrite <- factor_compare_eq. unfold factor_eqb. now destruct (factor_compare a b). Qed.

Lemma monomial_compare_eq a : forall b, monomial_compare a b = Eq -> a = b.
Proof.
  induction a as [|x a IH]; intros [|y b]; simpl; try easy.
  destruct (factor_compare x y) eqn:E; try easy.
  apply factor_compare_eq in E as ->. now intros ->%IH.
Qed.

(** * Operations *)

Definition constant (c : Q) : polynomial := if Qeq_bool c 0 then [] else [([], c)].
Definition variable (x : factor) : polynomial := [([x], 1)].

Fixpoint add (p : polynomial) : polynomial -> polynomial :=
  fix with_p (q : polynomial) : polynomial :=
  match p, q with
  | [], _ => q
  | _, [] => p
  | (m, c) :: p', (n, d) :: q' =>
      match monomial_compare m n with
      | Lt => (m, c) :: add p' q
      | Gt => (n, d) :: with_p q'
      | Eq => let e := reduce (c + d) in if Qeq_bool e 0 then add p' q' else (m, e) :: add p' q'
      end
  end.

Definition scale (c : Q) (p : polynomial) : polynomial :=
  if Qeq_bool c 0 then [] else map (fun '(m, d) => (m, reduce (c * d))) p.
Definition subtract (p q : polynomial) : polynomial := add p (scale (-1) q).

Fixpoint add_pairs (ps : list polynomial) : list polynomial :=
  match ps with p :: q :: rest => add p q :: add_pairs rest | _ => ps end.
Fixpoint add_rounds (rounds : nat) (ps : list polynomial) : polynomial :=
  match rounds, ps with
  | S rounds', _ :: _ :: _ => add_rounds rounds' (add_pairs ps)
  | _, _ => fold_right add [] ps
  end.
(** Adds in pairs, as a merge sort does. *)
Definition add_all (ps : list polynomial) : polynomial := add_rounds 32 ps.

Fixpoint insert_factor (x : factor) (m : monomial) : monomial :=
  match m with
  | [] => [x]
  | y :: m' => match factor_compare x y with Gt => y :: insert_factor x m' | _ => x :: m end
  end.
Definition monomial_times (m n : monomial) : monomial := fold_right insert_factor n m.

(** Sorts any list of monomials, and adds the equal ones. *)
Definition normalise (p : polynomial) : polynomial :=
  add_all (map (fun '(m, c) => if Qeq_bool c 0 then [] else [(monomial_times m [], reduce c)]) p).

Definition multiply (p q : polynomial) : polynomial :=
  add_all (flat_map (fun '(m, c) => map (fun '(n, d) => [(monomial_times m n, reduce (c * d))]) q) p).

(** Replaces each factor by a polynomial. *)
Definition compose (value : factor -> polynomial) (p : polynomial) : polynomial :=
  add_all (map (fun '(m, c) => fold_right (fun x => multiply (value x)) (constant c) m) p).

Definition factors (p : polynomial) : list factor := flat_map fst p.
Definition constant_term (p : polynomial) : Q := match p with ([], c) :: _ => c | _ => 0 end.
Definition is_nonneg (p : polynomial) : bool := forallb (fun '(_, c) => Qle_bool 0 c) p.
(** At least a positive constant, by the signs of its coefficients. *)
Definition is_positive (p : polynomial) : bool := is_nonneg p && Qlt_bool 0 (constant_term p).
Definition positive_part (p : polynomial) : polynomial := filter (fun '(_, c) => Qlt_bool 0 c) p.
Definition is_zero (p : polynomial) : bool := match p with [] => true | _ => false end.
Definition polynomial_eqb (p q : polynomial) : bool := is_zero (subtract p q).

(** * Values *)
Section Values.
Variable point : factor -> Q.

Definition eval_monomial (m : monomial) : Q := fold_right (fun x rest => point x * rest) 1 m.
Definition eval (p : polynomial) : Q := sum (fun b => snd b * eval_monomial (fst b)) p.

Lemma eval_nil : eval [] = 0.
Proof using. reflexivity. Qed.

Lemma eval_cons m c p : eval ((m, c) :: p) = c * eval_monomial m + eval p.
Proof using. reflexivity. Qed.

Lemma eval_constant c : eval (constant c) == c.
Proof using.
  unfold constant, eval. destruct (Qeq_bool c 0) eqn:E; simpl; [apply Qeq_bool_iff in E |]; lra.
Qed.

Lemma eval_variable x : eval (variable x) == point x.
Proof using. unfold eval. simpl. ring. Qed.

Lemma eval_add p : forall q, eval (add p q) == eval p + eval q.
Proof using.
  induction p as [|[m c] p IHp]; intros q; [destruct q; cbn [add]; rewrite eval_nil; ring |].
  induction q as [|[n d] q IHq]; cbn [add]; [rewrite eval_nil; ring |].
  destruct (monomial_compare m n) eqn:E.
  - apply monomial_compare_eq in E as ->. cbv zeta. pose proof (reduce_eq (c + d)) as Hsum.
    destruct (Qeq_bool _ 0) eqn:Z; rewrite !eval_cons, IHp; [apply Qeq_bool_iff in Z |]; nra.
  - rewrite eval_cons, IHp, !eval_cons. ring.
  - rewrite eval_cons. cbn [add] in IHq. rewrite IHq, !eval_cons. ring.
Qed.

Lemma eval_scale c p : eval (scale c p) == c * eval p.
Proof using.
  unfold scale. destruct (Qeq_bool c 0) eqn:E.
  - apply Qeq_bool_iff in E. rewrite E, eval_nil. ring.
  - unfold eval. rewrite sum_map, <- sum_scale. apply sum_ext.
    intros [m d] _. cbn [fst snd]. rewrite reduce_eq. ring.
Qed.

Lemma eval_subtract p q : eval (subtract p q) == eval p - eval q.
Proof using. unfold subtract. rewrite eval_add, eval_scale. ring. Qed.

Lemma eval_add_all ps : eval (add_all ps) == sum eval ps.
Proof using.
  assert (Hfold : forall qs, eval (fold_right add [] qs) == sum eval qs).
  { induction qs as [|q qs IH]; simpl; [reflexivity |]. now rewrite eval_add, IH. }
  assert (Hpairs : forall qs, sum eval (add_pairs qs) == sum eval qs).
  { fix IH 1. intros [|p [|q rest]]; try reflexivity. simpl. rewrite eval_add, IH. ring. }
  unfold add_all. generalize 32%nat. intros n. revert ps.
  induction n as [|n IH]; intros [|p [|q rest]]; try apply Hfold.
  cbn [add_rounds]. rewrite IH. apply Hpairs.
Qed.

Lemma eval_monomial_times m n :
  eval_monomial (monomial_times m n) == eval_monomial m * eval_monomial n.
Proof using.
  assert (Hinsert : forall x l, eval_monomial (insert_factor x l) == point x * eval_monomial l).
  { induction l as [|y l IH]; simpl; [reflexivity |].
    destruct (factor_compare x y); simpl; rewrite ?IH; ring. }
  induction m as [|x m IH]; simpl; [| rewrite Hinsert, IH]; ring.
Qed.

Lemma eval_normalise p : eval (normalise p) == eval p.
Proof using.
  unfold normalise. rewrite eval_add_all, sum_map. apply sum_ext. intros [m c] _. cbn [fst snd].
  destruct (Qeq_bool c 0) eqn:E; [apply Qeq_bool_iff in E; rewrite E, eval_nil; ring |].
  rewrite eval_cons, eval_nil, reduce_eq, eval_monomial_times. simpl. ring.
Qed.

Lemma eval_multiply p q : eval (multiply p q) == eval p * eval q.
Proof using.
  unfold multiply. rewrite eval_add_all, sum_flat_map, Qmult_comm. unfold eval at 3.
  rewrite <- sum_scale. apply sum_ext. intros [m c] _. cbn [fst snd].
  rewrite sum_map, Qmult_comm. unfold eval at 2. rewrite <- sum_scale. apply sum_ext.
  intros [n d] _. rewrite eval_cons, eval_nil, reduce_eq, eval_monomial_times. simpl. ring.
Qed.

Lemma polynomial_eqb_eval p q : polynomial_eqb p q = true -> eval p == eval q.
Proof using.
  unfold polynomial_eqb. pose proof (eval_subtract p q) as H.
  destruct (subtract p q); [rewrite eval_nil in H; lra | easy].
Qed.

Hypothesis point_nonneg : forall x, 0 <= point x.

Lemma eval_monomial_nonneg m : 0 <= eval_monomial m.
Proof using point_nonneg. induction m as [|x m IH]; simpl; [lra |]. specialize (point_nonneg x). nra. Qed.

Lemma eval_nonneg p : is_nonneg p = true -> 0 <= eval p.
Proof using point_nonneg.
  unfold is_nonneg. rewrite forallb_forall. intros H. apply sum_nonneg.
  intros [m c] Hc%H%Qle_bool_iff. pose proof (eval_monomial_nonneg m). simpl. nra.
Qed.

Lemma constant_term_le_eval p : is_nonneg p = true -> constant_term p <= eval p.
Proof using point_nonneg.
  intros H. destruct p as [|[[|x m] c] p]; try now apply eval_nonneg.
  apply andb_true_iff in H as [_ H%eval_nonneg]. rewrite eval_cons. simpl. lra.
Qed.

Lemma eval_le_positive_part p : eval p <= eval (positive_part p).
Proof using point_nonneg.
  induction p as [|[m c] p IH]; [apply Qle_refl |]. cbn [positive_part filter]. fold (positive_part p).
  pose proof (eval_monomial_nonneg m). pose proof (Qlt_bool_iff 0 c) as Hc.
  destruct (Qlt_bool 0 c); rewrite !eval_cons; [lra |].
  assert (~ 0 < c) by now rewrite <- Hc. nra.
Qed.
End Values.

Lemma eval_ext point point' p :
  (forall x, In x (factors p) -> point x == point' x) -> eval point p == eval point' p.
Proof.
  intros H. apply sum_ext. intros [m c] Hm. simpl. apply Qmult_comp; [reflexivity |].
  assert (Hx : forall x, In x m -> point x == point' x).
  { intros x Hx. apply H, in_flat_map. now exists (m, c). }
  clear H Hm. induction m as [|x m IH]; simpl in *; [reflexivity |]. now rewrite Hx, IH by auto.
Qed.

Lemma eval_mono point point' p : is_nonneg p = true -> (forall x, 0 <= point x) ->
  (forall x, In x (factors p) -> point x <= point' x) -> eval point p <= eval point' p.
Proof.
  unfold is_nonneg. rewrite forallb_forall. intros Hp Hpos H. apply sum_le. intros [m c] Hm. simpl.
  pose proof (proj1 (Qle_bool_iff _ _) (Hp _ Hm)).
  enough (eval_monomial point m <= eval_monomial point' m) by nra.
  assert (Hx : forall x, In x m -> point x <= point' x).
  { intros x Hx. apply H, in_flat_map. now exists (m, c). }
  clear H Hm. induction m as [|x m IH]; simpl in *; [lra |].
  pose proof (Hpos x). pose proof (Hx x (or_introl eq_refl)).
  pose proof (eval_monomial_nonneg point Hpos m).
  assert (eval_monomial point m <= eval_monomial point' m) by auto. nra.
Qed.

Lemma eval_compose point value p :
  eval point (compose value p) == eval (fun x => eval point (value x)) p.
Proof.
  unfold compose. rewrite eval_add_all, sum_map. apply sum_ext. intros [m c] _. cbn [fst snd].
  induction m as [|x m IH]; cbn [fold_right eval_monomial]; [rewrite eval_constant; ring |].
  rewrite eval_multiply, IH. unfold eval_monomial. ring.
Qed.
Global Opaque add_all.
