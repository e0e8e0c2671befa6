(** How a polynomial in one counter grows: it is at last at least half its leading term. *)
From Surely Require Import Prelude Base.Polynomials.
From Surely Require Import Rules.LowerBound.Powers Rules.LowerBound.Counters.

(** The order [(b, k)] is that of the function [b^n * n^k]. *)
Definition order : Type := Q * nat.
Definition order_value (o : order) (n : nat) : Q := power (fst o) n * Q_of_nat (n ^ snd o).

Definition same_order (a b : order) : bool := Qeq_bool (fst a) (fst b) && (snd a =? snd b).
Definition smaller_order (a b : order) : bool :=
  Qlt_bool (fst a) (fst b) || Qeq_bool (fst a) (fst b) && (snd a <? snd b).

Lemma order_value_nonneg o n : 0 < fst o -> 0 <= order_value o n.
Proof. intros H%(power_pos _ n). apply Qmult_le_0_compat; [lra | apply Q_of_nat_nonneg]. Qed.

Lemma larger_order_outgrows a b q : 0 < fst a -> smaller_order a b = true ->
  eventually (fun n => q * order_value a n <= order_value b n).
Proof.
  destruct a as [a j], b as [b k]. unfold smaller_order, order_value. cbn [fst snd]. intros Ha
    [Hab%Qlt_bool_iff | [E%Qeq_bool_iff Hjk%Nat.ltb_lt]%andb_true_iff]%orb_true_iff.
  - assert (Hratio : 1 < b / a) by (apply Qlt_shift_div_l; lra).
    apply (eventually_mono _ _ (eventually_and _ _ (power_outgrows _ j Hratio q)
      (eventually_from 1))).
    intros n [Hq Hn]. pose proof (power_pos a n Ha) as Hpa.
    pose proof (power_pos b n ltac:(lra)) as Hpb.
    assert (E : power b n == power (b / a) n * power a n).
    { rewrite <- power_product. apply power_proper; [field; lra | reflexivity]. }
    pose proof (natural_power_positive n k Hn) as Hone.
    apply Qle_trans with (power b n); [rewrite E; clear - Hq Hpa | clear - Hone Hpb]; nra.
  - apply (eventually_mono _ _ (eventually_and _ _ (eventually_large q 1 eq_refl)
      (eventually_from 1))).
    intros n [Hq Hn]. rewrite <- E. pose proof (power_pos a n Ha) as Hpa.
    assert (Hk : Q_of_nat n * Q_of_nat (n ^ j) <= Q_of_nat (n ^ k)).
    { rewrite <- Q_of_nat_mul. apply Q_of_nat_le, (Nat.pow_le_mono_r n (S j)); lia. }
    pose proof (Q_of_nat_nonneg (n ^ j)) as Hj.
    assert (Hle : q * Q_of_nat (n ^ j) <= Q_of_nat (n ^ k)) by (clear - Hq Hk Hj; nra).
    clear - Hle Hpa. nra.
Qed.

Definition coefficient_of (top : order) (terms : list (order * Q)) : Q :=
  fold_right (fun b total =>
    if same_order (fst b) top then reduce (snd b + total) else total) 0 terms.

Definition is_top (terms : list (order * Q)) (top : order) : bool :=
  forallb (fun b => same_order (fst b) top || smaller_order (fst b) top) terms.

Lemma top_dominates top terms : 0 < fst top -> (forall b, In b terms -> 0 < fst (fst b)) ->
  is_top terms top = true -> forall eps, 0 < eps -> eventually (fun n =>
  (coefficient_of top terms - eps) * order_value top n <=
  sum (fun b => snd b * order_value (fst b) n) terms).
Proof.
  intros Htop. induction terms as [|[o q] terms IH]; intros Hpos H eps Heps.
  { apply always. intros n. pose proof (order_value_nonneg top n Htop). simpl. nra. }
  apply andb_true_iff in H as [Ho H]. specialize (IH (fun b Hb => Hpos b (in_cons _ _ _ Hb)) H).
  cbn [coefficient_of fold_right sum fst snd] in *. fold (coefficient_of top terms).
  destruct (same_order o top) eqn:E.
  - apply andb_true_iff in E as [Eb%Qeq_bool_iff Ek%Nat.eqb_eq].
    apply (eventually_mono _ _ (IH eps Heps)). intros n Hn.
    assert (E : order_value o n == order_value top n) by (unfold order_value; now rewrite Eb, Ek).
    rewrite reduce_eq, E. lra.
  - set (half := eps * (1 # 2)). assert (Hhalf : 0 < half) by (unfold half; lra).
    pose proof (larger_order_outgrows o top (- q / half) (Hpos _ (in_eq _ _)) Ho) as Hsmall.
    apply (eventually_mono _ _ (eventually_and _ _ (IH half Hhalf) Hsmall)). intros n [Hn Hq].
    apply (Qmult_le_l _ _ half Hhalf) in Hq. rewrite Qmult_assoc, Qmult_div_r in Hq by lra.
    unfold half in *. lra.
Qed.

Section Leading.
Variable bases : list Q.

Definition order_of (m : monomial) : order :=
  fold_right (fun x o => match x with
    | Coordinate _ (S j) => (reduce (base bases j * fst o), snd o)
    | _ => (fst o, S (snd o))
    end) (1, O) m.

(** The order of the leading term, whose coefficient must be positive. *)
Definition leading_order (p : polynomial) : result order :=
  require forallb (fun x => match x with Atom _ => false | _ => true end) (factors p)
    otherwise "the weight has an atom";
  let terms := map (fun b => (order_of (fst b), snd b)) p in
  do top <- need (find (is_top terms) (map fst terms)) "the weight of the start terms is 0";
  require Qlt_bool 0 (coefficient_of top terms)
    otherwise "the weight of the start terms is not positive";
  Ok top.

Hypothesis bases_positive : forall j, 0 < base bases j.

Lemma order_of_positive m : 0 < fst (order_of m).
Proof using bases_positive.
  induction m as [|[i [|j] |] m IH]; try easy. cbn [order_of fold_right fst]. rewrite reduce_eq.
  now apply Qmult_lt_0_compat.
Qed.

Lemma order_of_value m n : (forall a, ~ In (Atom a) m) ->
  eval_monomial (point bases (fun _ => n)) m == order_value (order_of m) n.
Proof using.
  unfold order_value. induction m as [|x m IH]; intros H.
  { simpl. now rewrite power_one. }
  cbn [eval_monomial order_of fold_right].
  fold (order_of m) (eval_monomial (point bases (fun _ => n)) m).
  rewrite IH by (intros a Ha; apply (H a); now right).
  destruct x as [i [|j] | a]; cbn [point fst snd].
  - rewrite Nat.pow_succ_r', Q_of_nat_mul. ring.
  - rewrite reduce_eq, power_product. ring.
  - destruct (H a). now left.
Qed.

Theorem leading_order_sound p top : leading_order p = Ok top -> 0 < fst top /\
  exists q, 0 < q /\ eventually (fun n => q * order_value top n <= value bases (fun _ => n) p).
Proof using bases_positive.
  unfold leading_order. intros H. required H as Hatoms. set (terms := map _ p) in H.
  passed H as o [Hin Htop]%need_ok%find_some. required H as Hq%Qlt_bool_iff. injection H as ->.
  assert (Hpos : forall b, In b terms -> 0 < fst (fst b)).
  { intros b (m & <- & _)%in_map_iff. apply order_of_positive. }
  assert (Hbase : 0 < fst top) by (apply in_map_iff in Hin as (b & <- & Hb); auto).
  split; [assumption |]. exists (coefficient_of top terms * (1 # 2)). split; [lra |].
  apply (eventually_mono _ _ (top_dominates top terms Hbase Hpos Htop
    (coefficient_of top terms * (1 # 2)) ltac:(lra))). intros n Hn.
  enough (E : value bases (fun _ => n) p ==
              sum (fun b => snd b * order_value (fst b) n) terms) by lra.
  unfold terms. rewrite sum_map. apply sum_ext. intros b Hb. cbn [fst snd].
  rewrite order_of_value; [reflexivity |]. intros a Ha. rewrite forallb_forall in Hatoms.
  discriminate (Hatoms (Atom a)). apply in_flat_map. eauto.
Qed.
End Leading.
