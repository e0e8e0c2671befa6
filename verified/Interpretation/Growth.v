(** How fast the value of a term grows with its size: Lemma 7 of docs/interpretations.md.

    A [family] lists, for each coordinate, that coordinate's polynomial of every symbol. *)
From Coq Require Import Qminmax.
From Surely Require Import Prelude Base.Polynomials Semantics.Bounds.

Definition growth := list bound.

Definition largest {A} (f : A -> bound) (l : list A) : bound :=
  fold_right (fun a => bound_max (f a)) (PolyBound 0) l.

Definition factor_growth (g : growth) (x : factor) : bound :=
  match x with Coordinate _ j => nth j g (PolyBound 0) | Atom _ => PolyBound 0 end.
Definition monomial_growth (g : growth) (m : monomial) : bound :=
  fold_right (fun x => times (factor_growth g x)) (PolyBound 0) m.
Definition growth_of (g : growth) (p : polynomial) : bound :=
  largest (fun b => monomial_growth g (fst b)) p.

(** For polynomials without atoms. *)
Definition argument_read (x : factor) : nat := match x with Coordinate i _ => i | Atom _ => O end.
Definition multilinear (p : polynomial) : bool :=
  forallb (fun b => distinct (map argument_read (fst b))) p.

Definition is_additive (j : nat) (b : monomial * Q) : bool :=
  match b with ([Coordinate _ k], c) => (k =? j) && Qle_bool c 1 | _ => false end.
Definition added_arguments (j : nat) (p : polynomial) : list nat :=
  flat_map (fun b => map argument_read (fst b)) (filter (is_additive j) p).
Definition other_monomials (j : nat) : polynomial -> polynomial :=
  filter (fun b => negb (is_additive j b)).

(** The test for repeated arguments succeeds if equal monomials have been added. *)
Definition refine_at (g : growth) (j : nat) (ps : list polynomial) : bound :=
  let added := largest (fun p => growth_of g (other_monomials j p)) ps in
  let new := if existsb (existsb (is_additive j)) ps then times added (PolyBound 1) else added in
  let old := nth j g (PolyBound 0) in
  if bound_le new old && forallb (fun p => distinct (added_arguments j p)) ps then new else old.

Fixpoint refine_rounds (family : list (list polynomial)) (rounds : nat) (g : growth) : growth :=
  match rounds with
  | O => g
  | S rounds' =>
      let g' := map_indexed (refine_at g) family in
      if forallb (fun '(a, b) => bound_le a b) (combine g g') then g
      else refine_rounds family rounds' g'
  end.

(** [fixed] has the coordinates that are known to stay below a constant. *)
Definition compute_growth (family : list (list polynomial)) (fixed : nat -> bool) : growth :=
  let worst := if forallb multilinear (concat family) then ExpBound else DoubleExpBound in
  refine_rounds family (length family)
    (map_indexed (fun j _ => if fixed j then PolyBound 0 else worst) family).

(** * Sums and products *)

Lemma sum_at_distinct_places (xs places : list nat) :
  NoDup places -> (list_sum (map (fun i => nth i xs 0) places) <= list_sum xs)%nat.
Proof.
  set (f := fun i => nth i xs O). intros Hplaces.
  assert (Hall : forall all, (forall i, In i places -> In i all \/ f i = O) ->
            (list_sum (map f places) <= list_sum (map f all))%nat).
  { induction Hplaces as [|i l Hi _ IH]; simpl; intros all H; [lia |].
    destruct (H i) as [(ls & rs & ->)%in_split | ->]; auto.
    pose proof (IH (ls ++ rs)) as Hrest.
    rewrite !map_app, !list_sum_app in *. simpl. lapply Hrest; [lia |].
    intros k Hk. destruct (H k) as [[<- | Hin]%in_elt_inv | Hzero]; tauto. }
  replace xs with (map f (seq 0 (length xs))) at 1.
  - apply Hall. intros i _. rewrite in_seq.
    destruct (le_lt_dec (length xs) i); [right; now apply nth_overflow | lia].
  - clear. subst f. induction xs as [|x xs IH]; [reflexivity |].
    cbn [length seq map]. rewrite <- seq_shift, map_map. simpl. now rewrite IH.
Qed.

Lemma monomial_le_power point c (e : factor -> nat) m :
  (forall x, 0 <= point x <= Q_of_nat (c ^ e x)) ->
  eval_monomial point m <= Q_of_nat (c ^ list_sum (map e m)).
Proof.
  intros H. induction m as [|x m IH]; simpl; [apply Qle_refl |].
  rewrite Nat.pow_add_r, Q_of_nat_mul. apply Qmult_le_mono; [apply H | split; [| assumption]].
  apply eval_monomial_nonneg, H.
Qed.

Definition weight (p : polynomial) : Q := sum (fun b => Qmax 0 (snd b)) p.

Lemma eval_le_weight point p c X : (forall x, 0 <= point x) -> weight p <= Q_of_nat c ->
  (forall b, In b p -> eval_monomial point (fst b) <= Q_of_nat X) ->
  eval point p <= Q_of_nat (c * X).
Proof.
  intros Hpos Hc H. rewrite Q_of_nat_mul. pose proof (Q_of_nat_nonneg X) as HX.
  apply Qle_trans with (Q_of_nat X * weight p); [| nra].
  unfold weight. rewrite <- sum_scale. apply sum_le. intros b Hb%H.
  pose proof (eval_monomial_nonneg point Hpos (fst b)).
  pose proof (Q.le_max_l 0 (snd b)). pose proof (Q.le_max_r 0 (snd b)). nra.
Qed.

Lemma additive_part_le point j p (e : nat -> nat) a :
  (forall i, 0 <= point (Coordinate i j) <= Q_of_nat (e i * a)) ->
  eval point p <=
  Q_of_nat (list_sum (map e (added_arguments j p)) * a) + eval point (other_monomials j p).
Proof.
  intros H. unfold added_arguments, other_monomials. induction p as [|[m c] p IH]; [easy |].
  cbn [filter]. destruct (is_additive j (m, c)) eqn:E; cbn [negb]; rewrite !eval_cons; [| lra].
  destruct m as [|[i k |] [|]]; try easy.
  apply andb_true_iff in E as [->%Nat.eqb_eq Hc%Qle_bool_iff].
  simpl. rewrite Nat.mul_add_distr_r, Q_of_nat_add. specialize (H i). nra.
Qed.

(** * Lemma 7 *)

Definition argument_point (value : term -> nat -> Q) (ts : list term) (x : factor) : Q :=
  match x with
  | Coordinate i j => match nth_error ts i with Some t => value t j | None => 0 end
  | Atom _ => 0
  end.

(** On [domain], [value] is at most what some polynomial of the family gives. *)
Record valued_by (family : list (list polynomial)) (domain : term -> Prop)
    (value : term -> nat -> Q) : Prop := {
  domain_arguments : forall f ts t, domain (Fun f ts) -> In t ts -> domain t;
  valued_nonneg : forall t j, domain t -> 0 <= value t j;
  valued_variable : exists q, forall x j, (j < length family)%nat -> value (Var x) j <= q;
  valued_beyond : forall t j, domain t -> (length family <= j)%nat -> value t j <= 0;
  valued_symbol : forall f ts j, domain (Fun f ts) -> (j < length family)%nat ->
    value (Fun f ts) j <= 0 \/
    exists p, In p (nth j family []) /\ value (Fun f ts) j <= eval (argument_point value ts) p }.

Section Growth.
Variables (family : list (list polynomial)) (domain : term -> Prop) (value : term -> nat -> Q).

(** Each factor is at most that coordinate of a term of size at most [n]. *)
Definition of_size (n : nat) (point : factor -> Q) : Prop := forall x, 0 <= point x /\
  (point x <= 0 \/
   exists i j t, x = Coordinate i j /\ domain t /\ (size t <= n)%nat /\ point x <= value t j).

Definition limited (C : bound) (F : (factor -> Q) -> Q) : Prop :=
  exists b, grows C b /\ forall n point, of_size n point -> F point <= Q_of_nat (b n).
Definition coordinate_within (j : nat) (C : bound) : Prop :=
  exists b, grows C b /\ forall n t, domain t -> (size t <= n)%nat -> value t j <= Q_of_nat (b n).
Definition covers (g : growth) : Prop := forall j, coordinate_within j (nth j g (PolyBound 0)).

Lemma limited_maximum {A} (f : A -> bound) F l : (forall a, In a l -> limited (f a) (F a)) ->
  limited (largest f l) (fun point => maximum (fun a => F a point) l).
Proof using.
  induction l as [|a l IH]; simpl; intros H;
    [now exists (fun _ => O); split; [apply grows_const |] |].
  destruct IH as (b & Hb & Hl); [auto |]. destruct (H a) as (b' & Hb' & Ha); [auto |].
  exists (fun n => b' n + b n)%nat. split.
  - apply grows_plus; eauto using grows_weaken, bound_le_max_l, bound_le_max_r.
  - intros n point Hn. apply Q.max_lub; (eapply Qle_trans; [eauto | apply Q_of_nat_le; lia]).
Qed.

Lemma monomial_limited g m :
  covers g -> limited (monomial_growth g m) (fun point => eval_monomial point m).
Proof using.
  intros Hg. induction m as [|x m (b & Hb & IH)].
  { exists (fun _ => 1%nat). split; [apply grows_const | intros; apply Qle_refl]. }
  assert (Hx : limited (factor_growth g x) (fun point => point x)).
  { destruct x as [i j | k].
    - destruct (Hg j) as (a & Ha & Hj). exists a. split; [assumption |]. intros n point Hn.
      destruct (Hn (Coordinate i j)) as [_ [H | (i' & j' & t & [= <- <-] & Ht & Hsize & H)]];
        eauto using Qle_trans, Q_of_nat_nonneg.
    - exists (fun _ => O). split; [apply grows_const |]. intros n point Hn.
      now destruct (Hn (Atom k)) as [_ [H | (i & j & t & [=] & _)]]. }
  destruct Hx as (a & Ha & Hx). exists (fun n => a n * b n)%nat. split; [now apply grows_times |].
  intros n point Hn. rewrite Q_of_nat_mul.
  apply Qmult_le_mono; split; [apply Hn | auto | apply eval_monomial_nonneg, Hn | now apply IH].
Qed.

Lemma polynomial_limited g p : covers g -> limited (growth_of g p) (fun point => eval point p).
Proof using.
  intros Hg. destruct (nat_above (weight p)) as [c Hc].
  destruct (limited_maximum (fun b => monomial_growth g (fst b))
              (fun b point => eval_monomial point (fst b)) p) as (b & Hb & H).
  { intros. now apply monomial_limited. }
  exists (fun n => c * b n)%nat. split; [now apply grows_scale |]. intros n point Hn.
  apply eval_le_weight; [apply Hn | assumption |]. intros m Hm.
  eapply Qle_trans; [| exact (H n point Hn)]. exact (le_maximum _ p m Hm).
Qed.

(** The second claim of Lemma 7, for finitely many polynomials at once. *)
Lemma polynomials_limited {A} g (p : A -> polynomial) l : covers g ->
  exists b, grows (largest (fun a => growth_of g (p a)) l) b /\
    forall a n point, In a l -> of_size n point -> eval point (p a) <= Q_of_nat (b n).
Proof using.
  intros Hg. destruct (limited_maximum (fun a => growth_of g (p a))
                         (fun a point => eval point (p a)) l) as (b & Hb & H).
  { intros. now apply polynomial_limited. }
  exists b. split; [assumption |]. intros a n point Ha Hn.
  eapply Qle_trans; [| exact (H n point Hn)]. exact (le_maximum _ l a Ha).
Qed.

Hypothesis Hvalued : valued_by family domain value.

Lemma terms_of_size ts n :
  (forall t, In t ts -> domain t /\ (size t <= n)%nat) -> of_size n (argument_point value ts).
Proof using Hvalued.
  intros H [i j | k]; simpl; [destruct (nth_error ts i) as [t |] eqn:E |];
    try (split; [| left]; lra).
  apply nth_error_In, H in E as [Ht Hsize]. split; [now apply Hvalued |].
  right. exists i, j, t. auto using Qle_refl.
Qed.

Lemma arguments_of_size f ts n :
  domain (Fun f ts) -> (size (Fun f ts) <= n)%nat -> of_size n (argument_point value ts).
Proof using Hvalued.
  intros Hdomain Hn. apply terms_of_size. intros t Ht. pose proof (size_argument f ts t Ht).
  split; [eapply Hvalued; eauto | lia].
Qed.

(** What an induction on terms knows of a coordinate of argument [i]. *)
Lemma argument_range f ts (b : nat -> nat) i j : domain (Fun f ts) ->
  (forall t, In t ts -> domain t -> value t j <= Q_of_nat (b (size t))) ->
  0 <= argument_point value ts (Coordinate i j) <= Q_of_nat (b (nth i (map size ts) O)).
Proof using Hvalued.
  intros Hdomain H. simpl. destruct (nth_error ts i) as [t |] eqn:E.
  - rewrite (nth_error_nth _ _ _ (map_nth_error size _ _ E)). apply nth_error_In in E.
    assert (domain t) by (eapply Hvalued; eauto). split; [now apply Hvalued | auto].
  - split; [lra | apply Q_of_nat_nonneg].
Qed.

(** Stage 1: a bound [c ^ e (size t)] holds if it leaves a factor [c] above each monomial. *)
Lemma power_bound (e : nat -> nat) : (1 <= e 1)%nat ->
  (forall sizes p b, In p (concat family) -> In b p ->
     list_sum (map (fun x => e (nth (argument_read x) sizes 0)) (fst b)) <
     e (S (list_sum sizes)))%nat ->
  exists c, (1 <= c)%nat /\ forall t j, domain t -> value t j <= Q_of_nat (c ^ e (size t)).
Proof using Hvalued.
  intros Hone He. destruct (valued_variable _ _ _ Hvalued) as [q Hq].
  destruct (nat_above (Qmax q (maximum weight (concat family)))) as [c Hc].
  assert (Hlarge : Qmax q (maximum weight (concat family)) <= Q_of_nat (S c))
    by (rewrite Q_of_nat_S; lra).
  apply Q.max_lub_iff in Hlarge as [Hvariable Hweight]. exists (S c). split; [lia |].
  intros t. induction t as [x | f ts IH] using term_induction; intros j Ht;
    (destruct (le_lt_dec (length family) j) as [Hj | Hj];
     [eapply Qle_trans; [now apply (valued_beyond _ _ _ Hvalued) | apply Q_of_nat_nonneg] |]).
  - apply (Qle_trans _ _ _ (Hq x j Hj)), (Qle_trans _ _ _ Hvariable), Q_of_nat_le.
    rewrite <- (Nat.pow_1_r (S c)) at 1. now apply Nat.pow_le_mono_r.
  - destruct (valued_symbol _ _ _ Hvalued f ts j Ht Hj) as [H | (p & Hp & H)];
      apply (Qle_trans _ _ _ H); [apply Q_of_nat_nonneg |].
    assert (Hin : In p (concat family)) by (apply in_concat; eauto using nth_In).
    assert (Hpoint : forall x, 0 <= argument_point value ts x <=
                       Q_of_nat (S c ^ e (nth (argument_read x) (map size ts) O))).
    { intros [i k | k]; [apply (argument_range f ts (fun n => S c ^ e n)%nat); auto |].
      split; [apply Qle_refl | apply Q_of_nat_nonneg]. }
    specialize (He (map size ts) p). rewrite <- size_fun with (f := f) in He.
    destruct (e (size (Fun f ts))) as [|s].
    { destruct p as [|b p]; [apply Q_of_nat_nonneg |]. specialize (He b Hin (in_eq b p)). lia. }
    rewrite Nat.pow_succ_r'.
    apply eval_le_weight; [apply Hpoint | eauto using Qle_trans, le_maximum |].
    intros b Hb. eapply Qle_trans; [exact (monomial_le_power _ _ _ _ Hpoint) |].
    apply Q_of_nat_le, Nat.pow_le_mono_r; [lia |]. specialize (He b Hin Hb). lia.
Qed.

Lemma multilinear_within j : forallb multilinear (concat family) = true ->
  coordinate_within j ExpBound.
Proof using Hvalued.
  intros Hlinear. destruct (power_bound (fun n => n)) as (c & Hc & H); [lia | |].
  - intros sizes p b Hp Hb. rewrite forallb_forall in Hlinear. apply Hlinear in Hp.
    apply (proj1 (forallb_forall _ _) Hp), distinct_nodup, (sum_at_distinct_places sizes) in Hb.
    rewrite map_map in Hb. now apply Nat.lt_succ_r.
  - exists (fun n => c ^ n)%nat. split; [apply grows_exponential |]. intros n t Ht Hn.
    apply (Qle_trans _ _ _ (H t j Ht)), Q_of_nat_le, Nat.pow_le_mono_r; lia.
Qed.

Lemma always_within j : coordinate_within j DoubleExpBound.
Proof using Hvalued.
  set (d := list_max (map (fun b => length (fst b)) (concat (concat family)))).
  destruct (power_bound (fun n => S d ^ n)%nat) as (c & Hc & H); [simpl; lia | |].
  - intros sizes p b Hp Hb. set (top := (S d ^ list_sum sizes)%nat).
    assert (Hdegree : (length (fst b) <= d)%nat).
    { apply (proj1 (Forall_forall _ _) (proj1 (list_max_le _ d) (le_n d))), in_map_iff.
      exists b. split; [reflexivity | apply in_concat; eauto]. }
    apply Nat.le_lt_trans with (length (fst b) * top)%nat.
    + clear Hdegree. induction (fst b) as [|x m IH]; simpl; [lia |].
      apply Nat.add_le_mono; [apply Nat.pow_le_mono_r; [lia |] | assumption].
      pose proof (sum_at_distinct_places sizes [argument_read x]) as Hone. simpl in Hone.
      lapply Hone; [lia | now repeat constructor].
    + rewrite Nat.pow_succ_r'. fold top. assert (1 <= top)%nat by (apply power_positive; lia). nia.
  - exists (fun n => c ^ S d ^ n)%nat. split; [apply grows_doubly_exponential |]. intros n t Ht Hn.
    apply (Qle_trans _ _ _ (H t j Ht)), Q_of_nat_le. repeat (apply Nat.pow_le_mono_r; try lia).
Qed.

(** Stage 3. *)
Lemma refine_at_within g j :
  covers g -> (j < length family)%nat -> coordinate_within j (refine_at g j (nth j family [])).
Proof using Hvalued.
  intros Hg Hj. unfold refine_at. set (ps := nth j family []). cbv zeta.
  destruct (_ && _) eqn:E; [| apply Hg]. apply andb_true_iff in E as [_ Hdistinct].
  rewrite forallb_forall in Hdistinct.
  destruct (polynomials_limited g (other_monomials j) ps Hg) as (b & Hb & Hother).
  destruct (valued_variable _ _ _ Hvalued) as [q Hq]. destruct (nat_above q) as [c Hc].
  pose proof (grows_plus _ _ _ Hb (grows_const _ c)) as Hgrows.
  set (a := fun n => (b n + c)%nat) in *.
  assert (Hvariable : forall x n, value (Var x) j <= Q_of_nat (a n)).
  { intros x n. apply (Qle_trans _ _ _ (Hq x j Hj)), (Qle_trans _ _ _ Hc), Q_of_nat_le. unfold a.
    lia. }
  assert (Hnode : forall p f ts n, In p ps -> domain (Fun f ts) -> (size (Fun f ts) <= n)%nat ->
            eval (argument_point value ts) (other_monomials j p) <= Q_of_nat (a n)).
  { intros p f ts n Hp Ht Hn. eapply Qle_trans; [eauto using arguments_of_size |].
    apply Q_of_nat_le. unfold a. lia. }
  destruct (existsb (existsb (is_additive j)) ps) eqn:Hsums.
  - exists (fun n => a n * n)%nat. split; [apply grows_times, grows_size; assumption |].
    intros n t Ht Hn. apply Qle_trans with (Q_of_nat (size t * a n)); [| apply Q_of_nat_le; nia].
    induction t as [x | f ts IH] using term_induction; [now rewrite Nat.mul_1_l |].
    destruct (valued_symbol _ _ _ Hvalued f ts j Ht Hj) as [H | (p & Hp & H)];
      apply (Qle_trans _ _ _ H); [apply Q_of_nat_nonneg |].
    eapply Qle_trans; [apply (additive_part_le _ j p (fun i => nth i (map size ts) O) (a n)) |].
    + intros i. apply (argument_range f ts (fun s => s * a n)%nat); [assumption |].
      intros t Hin Hdomain. pose proof (size_argument f ts t Hin). apply IH; auto; lia.
    + rewrite size_fun, Nat.mul_succ_l, Q_of_nat_add. apply Qplus_le_compat; [| eauto].
      apply Q_of_nat_le, Nat.mul_le_mono_r, sum_at_distinct_places, distinct_nodup. auto.
  - exists a. split; [assumption |]. intros n [x | f ts] Ht Hn; [apply Hvariable |].
    destruct (valued_symbol _ _ _ Hvalued f ts j Ht Hj) as [H | (p & Hp & H)];
      apply (Qle_trans _ _ _ H); [apply Q_of_nat_nonneg |].
    replace p with (other_monomials j p); [eauto |].
    assert (Hnone : existsb (is_additive j) p = false).
    { apply not_true_iff_false. intros Hsome. apply not_true_iff_false in Hsums.
      apply Hsums, existsb_exists. eauto. }
    clear - Hnone. induction p as [|m p IH]; [reflexivity |].
    cbn [existsb other_monomials filter] in *.
    apply orb_false_iff in Hnone as [-> Hnone]. simpl. f_equal. auto.
Qed.

Lemma covers_each (f : nat -> list polynomial -> bound) :
  (forall j, (j < length family)%nat -> coordinate_within j (f j (nth j family []))) ->
  covers (map_indexed f family).
Proof using Hvalued.
  intros H j. destruct (le_lt_dec (length family) j) as [Hj | Hj].
  - exists (fun _ => O). split; [apply grows_const |]. intros n t Ht _. now apply Hvalued.
  - erewrite nth_error_nth; [now apply H |].
    now rewrite nth_error_map_indexed, (nth_error_nth' family [] Hj).
Qed.

(** The first claim of Lemma 7. *)
Theorem compute_growth_covers fixed :
  (forall j, (j < length family)%nat -> fixed j = true ->
     exists q, forall t, domain t -> value t j <= q) ->
  covers (compute_growth family fixed).
Proof using Hvalued.
  intros Hfixed.
  assert (Hrounds : forall n g, covers g -> covers (refine_rounds family n g)).
  { induction n as [|n IH]; intros g Hg; simpl; [assumption |].
    destruct (forallb _ _); [assumption |].
    apply IH, covers_each. intros j. now apply refine_at_within. }
  apply Hrounds, covers_each. intros j Hj. destruct (fixed j) eqn:E.
  - destruct (Hfixed j Hj E) as [q Hq]. destruct (nat_above q) as [c Hc]. exists (fun _ => c).
    split; [apply grows_const | eauto using Qle_trans].
  - destruct (forallb multilinear _) eqn:Hlinear;
      [now apply multilinear_within | apply always_within].
Qed.
End Growth.
