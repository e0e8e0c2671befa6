(** Bounds on a formula that are numbers, and how they follow those of its arguments. This is the
    part of Lemma 10 of docs/guards.md that Lemma 8 needs. Nothing here is executable.

    In place of the polynomial [Q*] of that page, an upper bound has a degree in the random factors
    of each argument. It is sure if all degrees are 0, and missing if one exceeds 1. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials Base.Sequences Interpretation.Meaning.

Record number := { lo : Q; up : Q; degree : nat -> nat; lo_nonneg : 0 <= lo; up_nonneg : 0 <= up }.

Definition certain (A : number) : Prop := forall k, degree A k = O.
Definition vanishes (A : number) : Prop := certain A /\ up A <= 0.

Definition gauge (test : bool) (p q : Q) : Q :=
  if Qle_bool q p then if test then 1 else p - q else 0.

Lemma gauge_cases test p q :
  q <= p /\ gauge test p q = (if test then 1 else p - q) \/ p < q /\ gauge test p q = 0.
Proof.
  unfold gauge. destruct (Qle_bool q p) eqn:E; [left | right]; (split; [| reflexivity]).
  - now apply Qle_bool_iff.
  - apply Qlt_bool_iff. unfold Qlt_bool. now rewrite E.
Qed.

Lemma gauge_nonneg test p q : 0 <= gauge test p q.
Proof. destruct (gauge_cases test p q) as [[H ->] | [H ->]], test; lra. Qed.

Lemma gauge_mono test p q p' q' : p <= p' -> q' <= q -> gauge test p q <= gauge test p' q'.
Proof.
  destruct (gauge_cases test p q) as [[H ->] | [H ->]],
    (gauge_cases test p' q') as [[H' ->] | [H' ->]], test; lra.
Qed.

Lemma gauge_at_most test p q : 0 <= p -> 0 <= q -> gauge test p q <= if test then 1 else p.
Proof. destruct (gauge_cases test p q) as [[H ->] | [H ->]], test; lra. Qed.

Lemma if_nonneg (b : bool) {x y} : 0 <= x -> 0 <= y -> 0 <= if b then x else y.
Proof. now destruct b. Qed.

Lemma plus_nonneg {x y} : 0 <= x -> 0 <= y -> 0 <= x + y.
Proof. lra. Qed.

Lemma times_le a b c d : 0 <= a -> 0 <= c -> a <= b -> c <= d -> a * c <= b * d.
Proof. intros. nra. Qed.

Lemma whether_cases P : P /\ whether P = true \/ ~ P /\ whether P = false.
Proof. pose proof (whether_iff P). destruct (whether P); [left | right]; intuition congruence. Qed.

(** * The operations *)

Definition fixed (c : Q) : number := {|
  lo := Qmax 0 c; up := Qmax 0 c; degree := fun _ => O;
  lo_nonneg := Q.le_max_l 0 c; up_nonneg := Q.le_max_l 0 c |}.

Definition plus (A B : number) : number := {|
  degree := fun k => Nat.max (degree A k) (degree B k);
  lo_nonneg := plus_nonneg (lo_nonneg A) (lo_nonneg B);
  up_nonneg := plus_nonneg (up_nonneg A) (up_nonneg B) |}.

Definition times (A B : number) : number := {|
  degree := if whether (vanishes A \/ vanishes B) then fun _ => O
            else fun k => (degree A k + degree B k)%nat;
  lo_nonneg := Qmult_le_0_compat _ _ (lo_nonneg A) (lo_nonneg B);
  up_nonneg := Qmult_le_0_compat _ _ (up_nonneg A) (up_nonneg B) |}.

Definition compared (test : bool) (P M : number) : number := {|
  lo := if whether (certain M) then gauge test (lo P) (up M) else 0;
  up := if whether (certain P) then gauge test (up P) (lo M) else if test then 1 else up P;
  degree := if test then fun _ => O else degree P;
  lo_nonneg := if_nonneg _ (gauge_nonneg _ _ _) (Qle_refl 0);
  up_nonneg := if_nonneg _ (gauge_nonneg _ _ _) (if_nonneg test (Q_of_nat_nonneg 1) (up_nonneg P))
|}.

Lemma compared_at_most test P M : up (compared test P M) <= if test then 1 else up P.
Proof.
  simpl. destruct (whether _); [apply gauge_at_most; [apply P | apply M] | apply Qle_refl].
Qed.

Lemma times_degree A B k : (degree (times A B) k <= degree A k + degree B k)%nat.
Proof. simpl. destruct (whether _); lia. Qed.

Lemma times_vanishes A B : vanishes A \/ vanishes B -> vanishes (times A B).
Proof.
  intros H. unfold vanishes at 1, certain. simpl. rewrite (proj2 (whether_iff _) H).
  split; [easy |]. pose proof (up_nonneg A). pose proof (up_nonneg B). destruct H as [[] | []]; nra.
Qed.

Definition of_monomial (env : factor -> number) (m : monomial) : number :=
  fold_right (fun y => times (env y)) (fixed 1) m.
Definition of_polynomial (env : factor -> number) (p : polynomial) : number :=
  fold_right (fun b => plus (times (fixed (snd b)) (of_monomial env (fst b)))) (fixed 0) p.
Definition of_atom (env : factor -> number) (a : atom) : number :=
  compared (is_test a) (of_polynomial env (minuend a)) (of_polynomial env (subtrahend a)).

(** Each atom is computed from those before it. *)
Definition in_turn {A} (next : list A -> atom -> A) (l : list atom) : list A :=
  fold_left (fun known a => known ++ [next known a]) l [].

Lemma in_turn_snoc {A} (next : list A -> atom -> A) l a n default :
  nth n (in_turn next (l ++ [a])) default =
  if n =? length l then next (in_turn next l) a else nth n (in_turn next l) default.
Proof.
  assert (Hsnoc : forall l a, in_turn next (l ++ [a]) = in_turn next l ++ [next (in_turn next l) a])
    by (intros; apply fold_left_app).
  replace (length l) with (length (in_turn next l))
    by (induction l as [|b l IH] using rev_ind; [| rewrite Hsnoc, !app_length, IH]; reflexivity).
  rewrite Hsnoc. destruct (Nat.eqb_spec n (length (in_turn next l))) as [-> |]; [apply nth_middle |].
  destruct (Nat.lt_ge_cases n (length (in_turn next l))); [now apply app_nth1 |].
  rewrite !nth_overflow; rewrite ?app_length; simpl; auto; lia.
Qed.

Definition with_known (args : nat -> nat -> number) (known : list number) (y : factor) : number :=
  match y with Coordinate i j => args i j | Atom n => nth n known (fixed 0) end.
Definition of_factor (args : nat -> nat -> number) (l : list atom) : factor -> number :=
  with_known args (in_turn (fun known => of_atom (with_known args known)) l).

Lemma of_factor_snoc args l a n : of_factor args (l ++ [a]) (Atom n) =
  if n =? length l then of_atom (of_factor args l) a else of_factor args l (Atom n).
Proof. apply (in_turn_snoc (fun known => of_atom (with_known args known))). Qed.

(** * A step *)
Section Step.
(** Bounds whose degrees are [firm] rise in no branch of [d], and [linear] ones not on average. *)
Variables (d : dist) (firm linear : (nat -> nat) -> Prop).
Hypothesis Hd : is_dist d.
Hypothesis firm_zero : forall g, (forall k, g k = O) -> firm g.
Hypothesis firm_below : forall g h, firm h -> (forall k, g k <= h k)%nat -> firm g.
Hypothesis linear_below : forall g h, linear h -> (forall k, g k <= h k)%nat -> linear g.
Hypothesis linear_split : forall g h, linear (fun k => g k + h k)%nat -> firm g \/ firm h.

Record no_worse (A A' : number) : Prop := {
  lo_rises : lo A <= lo A';
  degree_falls : forall k, (degree A' k <= degree A k)%nat;
  up_falls : firm (degree A) -> up A' <= up A }.

Definition develops (A : number) (A' : term -> number) : Prop :=
  (forall p v, In (p, v) d -> no_worse A (A' v)) /\
  (linear (degree A) -> expect d (fun v => up (A' v)) <= up A).

Lemma stays_certain A A' : no_worse A A' -> certain A -> certain A' /\ up A' <= up A.
Proof using firm_zero.
  intros [_ Hdegree Hup] H. split; [| auto]. intros k. specialize (Hdegree k). rewrite H in *. lia.
Qed.

Lemma stays_vanished A A' : no_worse A A' -> vanishes A -> vanishes A'.
Proof using firm_zero. intros H [[]%(stays_certain _ _ H) Hzero]. split; [assumption | lra]. Qed.

Lemma develops_firmly A A' : firm (degree A) -> (forall p v, In (p, v) d -> no_worse A (A' v)) ->
  expect d (fun v => up (A' v)) <= up A.
Proof using Hd. intros Hfirm H. apply expect_at_most; [assumption |]. intros p v []%H. auto. Qed.

Lemma develops_refl A : develops A (fun _ => A).
Proof using Hd.
  split; [split; auto using Qle_refl |]. rewrite expect_const by assumption. auto using Qle_refl.
Qed.

Lemma develops_ext A A' B' : (forall v, A' v = B' v) -> develops A B' -> develops A A'.
Proof using.
  intros E [Heach Hmean]. split; [intros p v; rewrite E; eauto |].
  now erewrite expect_ext by (intros; rewrite E; reflexivity).
Qed.

Lemma develops_plus A A' B B' :
  develops A A' -> develops B B' -> develops (plus A B) (fun v => plus (A' v) (B' v)).
Proof using firm_below linear_below.
  intros [HA HmeanA] [HB HmeanB]. split; simpl.
  - intros p v Hv. destruct (HA p v Hv) as [? HdA HupA], (HB p v Hv) as [? HdB HupB].
    split; simpl; [lra | intros k; now apply Nat.max_le_compat |].
    intros H. apply Qplus_le_compat; [apply HupA | apply HupB]; apply (firm_below _ _ H); lia.
  - intros H. rewrite expect_plus.
    apply Qplus_le_compat; [apply HmeanA | apply HmeanB]; apply (linear_below _ _ H); lia.
Qed.

Lemma no_worse_times A A' B B' :
  no_worse A A' -> no_worse B B' -> no_worse (times A B) (times A' B').
Proof using firm_zero firm_below.
  intros HA HB. assert (Hlo : lo A * lo B <= lo A' * lo B')
    by (apply times_le; [apply A | apply B | apply HA | apply HB]).
  destruct (whether_cases (vanishes A \/ vanishes B)) as [[H _] | [_ E]].
  - destruct (times_vanishes A' B') as [Hcertain Hzero]; [destruct H; eauto using stays_vanished |].
    split; [assumption | intros k; rewrite Hcertain; lia |]. pose proof (up_nonneg (times A B)). lra.
  - split; [assumption | |].
    + intros k. eapply Nat.le_trans; [apply times_degree |]. simpl. rewrite E.
      apply Nat.add_le_mono; [apply HA | apply HB].
    + simpl. rewrite E. intros H.
      apply times_le; [apply A' | apply B' | apply HA | apply HB]; apply (firm_below _ _ H); lia.
Qed.

Lemma mean_of_product (F G : term -> Q) x y : 0 <= x -> (forall v, 0 <= G v) ->
  (forall p v, In (p, v) d -> F v <= x) -> expect d G <= y -> expect d (fun v => F v * G v) <= x * y.
Proof using Hd.
  intros Hx HG HF Hmean. apply Qle_trans with (expect d (fun v => x * G v)).
  - apply expect_le; [assumption |]. intros p v Hv. apply Qmult_le_compat_r; eauto.
  - rewrite expect_scale. nra.
Qed.

Lemma develops_times A A' B B' :
  develops A A' -> develops B B' -> develops (times A B) (fun v => times (A' v) (B' v)).
Proof using All.
  intros [HA HmeanA] [HB HmeanB].
  assert (Heach : forall p v, In (p, v) d -> no_worse (times A B) (times (A' v) (B' v)))
    by eauto using no_worse_times.
  split; [assumption |]. destruct (whether_cases (vanishes A \/ vanishes B)) as [[H _] | [_ E]].
  { intros _. apply develops_firmly; [| assumption]. now apply firm_zero, times_vanishes. }
  simpl. rewrite E. intros H. destruct (linear_split _ _ H) as [Hfirm | Hfirm].
  - apply mean_of_product; auto using up_nonneg; [intros p v []%HA; auto |].
    apply HmeanB, (linear_below _ _ H). lia.
  - erewrite expect_ext, (Qmult_comm (up A)) by (intros; apply Qmult_comm).
    apply mean_of_product; auto using up_nonneg; [intros p v []%HB; auto |].
    apply HmeanA, (linear_below _ _ H). lia.
Qed.

Lemma no_worse_compared test P P' M M' :
  no_worse P P' -> no_worse M M' -> no_worse (compared test P M) (compared test P' M').
Proof using firm_zero.
  intros HP HM. split.
  - destruct (whether_cases (certain M)) as [[[H' ?]%(stays_certain _ _ HM) E] | [_ E]].
    + simpl. rewrite E, (proj2 (whether_iff _) H'). apply gauge_mono; [apply HP | assumption].
    + cbn [lo compared]. rewrite E. apply (lo_nonneg (compared test P' M')).
  - destruct test; [reflexivity | apply HP].
  - destruct (whether_cases (certain P)) as [[[H' ?]%(stays_certain _ _ HP) E] | [_ E]]; intros Hfirm.
    + simpl. rewrite E, (proj2 (whether_iff _) H'). apply gauge_mono; [assumption | apply HM].
    + eapply Qle_trans; [apply compared_at_most |]. simpl. rewrite E.
      destruct test; [lra | now apply HP].
Qed.

Lemma develops_compared test P P' M M' : develops P P' -> develops M M' ->
  develops (compared test P M) (fun v => compared test (P' v) (M' v)).
Proof using Hd firm_zero.
  intros [HP Hmean] [HM _].
  assert (Heach : forall p v, In (p, v) d -> no_worse (compared test P M) (compared test (P' v) (M' v)))
    by eauto using no_worse_compared.
  split; [assumption |]. intros Hlinear.
  destruct test; [now apply develops_firmly; [apply firm_zero |] |].
  destruct (whether_cases (certain P)) as [[H _] | [_ E]]; [apply develops_firmly; simpl; auto |].
  eapply Qle_trans; [apply expect_le; [assumption | intros; apply compared_at_most] |].
  simpl. rewrite E. auto.
Qed.

Lemma develops_polynomial env env' p : (forall y, develops (env y) (fun v => env' v y)) ->
  develops (of_polynomial env p) (fun v => of_polynomial (env' v) p).
Proof using All.
  intros H. induction p as [|[m c] p IH]; [apply develops_refl |].
  apply develops_plus; [| exact IH]. apply develops_times; [apply develops_refl |].
  induction m as [|y m IHm]; [apply develops_refl | now apply develops_times].
Qed.

Lemma develops_formula args args' l p : (forall i j, develops (args i j) (fun v => args' v i j)) ->
  develops (of_polynomial (of_factor args l) p) (fun v => of_polynomial (of_factor (args' v) l) p).
Proof using All.
  intros H. apply develops_polynomial. clear p.
  induction l as [|a l IH] using rev_ind; (intros [i j | n]; [apply H |]).
  - destruct n; apply develops_refl.
  - eapply develops_ext; [intros v; apply of_factor_snoc |]. rewrite of_factor_snoc.
    destruct (n =? length l); [| apply IH]. apply develops_compared; now apply develops_polynomial.
Qed.
End Step.

(** * Values *)

Lemma fixed_value c : 0 <= c -> Qmax 0 c == c.
Proof. apply Q.max_r. Qed.

Definition equals (A : number) (q : Q) : Prop := lo A == q /\ up A == q /\ certain A.

Lemma equals_fixed c : 0 <= c -> equals (fixed c) c.
Proof. intros H%fixed_value. now repeat split. Qed.

Lemma equals_times A B x y : equals A x -> equals B y -> equals (times A B) (x * y).
Proof.
  intros (HloA & HupA & HA) (HloB & HupB & HB).
  repeat split; [simpl; now rewrite HloA, HloB | simpl; now rewrite HupA, HupB |].
  intros k. pose proof (times_degree A B k) as H. rewrite HA, HB in H. lia.
Qed.

Lemma equals_polynomial env point p : (forall y, equals (env y) (point y)) -> is_nonneg p = true ->
  equals (of_polynomial env p) (eval point p).
Proof.
  intros H. induction p as [|[m c] p IH]; [intros _; now apply equals_fixed |].
  intros [Hc%Qle_bool_iff (Hlo & Hup & Hp)%IH]%andb_true_iff. rewrite eval_cons.
  destruct (equals_times (fixed c) (of_monomial env m) c (eval_monomial point m))
    as (Hlo' & Hup' & Hm); [now apply equals_fixed | |].
  { induction m as [|y m IHm]; [now apply equals_fixed | now apply equals_times]. }
  repeat split; [now rewrite <- Hlo, <- Hlo' | now rewrite <- Hup, <- Hup' |].
  intros k. exact (f_equal2 Nat.max (Hm k) (Hp k)).
Qed.

Definition nonneg_atoms (l : list atom) : Prop :=
  Forall (fun a => is_nonneg (minuend a) = true /\ is_nonneg (subtrahend a) = true) l.

Lemma equals_formula args x l p : (forall i j, equals (args i j) (x i j)) -> nonneg_atoms l ->
  is_nonneg p = true -> equals (of_polynomial (of_factor args l) p) (formula_value l p x).
Proof.
  intros H Hl. apply equals_polynomial. clear p.
  induction l as [|a l IH] using rev_ind; (intros [i j | n]; [apply H |]).
  { destruct n; now apply equals_fixed. }
  apply Forall_app in Hl as [Hl [Hp Hm]%Forall_inv]. specialize (IH Hl).
  change (with_atoms x (atom_values x (l ++ [a])) (Atom n))
    with (nth n (in_turn (fun known => atom_value (with_atoms x known)) (l ++ [a])) 0).
  rewrite of_factor_snoc, in_turn_snoc. destruct (n =? length l); [| apply (IH (Atom n))].
  apply (equals_polynomial _ _ _ IH) in Hp as (HloP & HupP & HP), Hm as (HloM & HupM & HM).
  change (atom_value _ a) with (gauge (is_test a) (eval (with_atoms x (atom_values x l)) (minuend a))
    (eval (with_atoms x (atom_values x l)) (subtrahend a))).
  unfold equals, certain at 1. simpl. rewrite (proj2 (whether_iff _) HP), (proj2 (whether_iff _) HM).
  repeat split; [apply Qle_antisym; apply gauge_mono; lra.. | now destruct (is_test a)].
Qed.
