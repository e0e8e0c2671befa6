(** What the checks of the ADPs establish, as inequalities between polynomials. *)
From Surely Require Import Prelude Base.Polynomials Base.Gaps.
From Surely Require Import Interpretation.Meaning Interpretation.Shapes Interpretation.Bounds.
From Surely Require Import Interpretation.Validity Interpretation.Decrease.
From Surely Require Import Interpretation.ShapeFacts Interpretation.ValidityFacts.

Section Decrease.
Variables (st : state) (P : subproblem) (I : interpretation).

Definition call_value (c : region) (point : factor -> Q) (t : call) : Q :=
  eval point (upper_polynomial (call_bounds I c t)).

(** In the case [c], the left side of [a] exceeds the weighted sum of its calls by [e]. *)
Record adp_holds (e : Q) (a : adp) (c : region) : Prop := {
  calls_bounded : forall t, In t (calls a) -> exists U random,
    upper (call_bounds I c t) = Some (U, random) /\ (asks P = Certain -> random = []);
  calls_paid : forall point, admissible I point ->
    e + sum (fun t => call_weight st P a t * call_value c point t) (calls a) <=
    eval point (left_bound I c a) }.

Definition decreases_by (k : nat) (a : adp) (e : Q) : Prop :=
  exists cs, cases_of_adp st I k a = Ok cs /\ forall c, In c cs -> adp_holds e a c.

Lemma checked_cases g k a u : check_decrease st P I g k a = Ok u ->
  exists cs, cases_of_adp st I k a = Ok cs /\ forall c, In c cs -> exists U,
    has_gap I g (left_bound I c a) U = true /\
    forall e, (forall point, admissible I point ->
                 e + eval point U <= eval point (left_bound I c a)) ->
              adp_holds e a c.
Proof using.
  unfold check_decrease. intros H. passed H as cs Hcs. exists cs. split; [assumption |].
  intros c [? Hc]%(check_all_ok _ _ _ H). passed Hc as U [Hbounded Hsum]%weighted_upper_ok.
  required Hc as Hgap. exists U. split; [assumption |]. intros e He. split.
  - intros t (V & random & HV & Hsure)%Hbounded. exists V, random. split; [assumption |].
    intros E. apply Hsure. now rewrite E.
  - intros point Hle%He. now rewrite Hsum in Hle.
Qed.

Theorem check_decrease_by amount k a u :
  check_decrease st P I (GapOf amount) k a = Ok u -> decreases_by k a amount.
Proof using.
  intros (cs & Hcs & H)%checked_cases. exists cs. split; [assumption |].
  intros c (U & Hgap%at_least_sound & Hc)%H. apply Hc. intros point Hle%Hgap.
  now rewrite eval_add, eval_constant in Hle.
Qed.

Theorem check_decrease_strictly k a u :
  check_decrease st P I PositiveGap k a = Ok u -> if_small (decreases_by k a).
Proof using.
  intros (cs & Hcs & H)%checked_cases.
  apply (if_small_impl (fun e => forall c, In c cs -> adp_holds e a c)); [| now exists cs].
  apply if_small_all. intros c (U & Hgap%exceeds_one_sound & Hc)%H. apply (if_small_impl _ _ Hgap).
  intros e He. apply Hc. now intros point (q & [<- | []] & Hle)%He.
Qed.

(** Under [Cost] and [Certain], one gap serves all ADPs. *)
Theorem check_adps_gap strict u : asks P <> AlmostSure ->
  check_all (fun e => check_adp st P I strict (fst e) (snd e)) (enumerate (adps P)) = Ok u ->
  exists e, 0 < e /\ forall k a, nth_error (adps P) k = Some a ->
    is_cost (asks P) || is_counted a = true -> decreases_by k a (if mem k strict then e else 0).
Proof using.
  intros Hasks H.
  apply if_small_gap, (if_small_impl (fun e => forall x, In x (enumerate (adps P)) ->
    is_cost (asks P) || is_counted (snd x) = true ->
    decreases_by (fst x) (snd x) (if mem (fst x) strict then e else 0))).
  2: { intros e He k a Ha%in_enumerate. exact (He _ Ha). }
  apply if_small_all. intros [k a] [? Ha]%(check_all_ok _ _ _ H). unfold check_adp in Ha.
  cbn [fst snd] in *. destruct (_ || _); [| now apply if_small_always].
  replace (is_about_runs (asks P)) with false in Ha by now destruct (asks P).
  destruct (mem k strict); cbn [negb] in Ha.
  - apply check_decrease_strictly in Ha. now apply (if_small_impl _ _ Ha).
  - apply check_decrease_by in Ha. now apply if_small_always.
Qed.

(** * Dropping branches *)

Lemma raises_no_result_ok i t j F : raises_no_result st I i t = true -> (j < dimension I)%nat ->
  result_at (root_meaning I (lhs (rule_at st i))) j = Some F ->
  exists cs, cases_of_rule st I i j = Ok cs /\ forall c, In c cs ->
    dominates I (lower (applied I c LeftSide F (lhs (rule_at st i))))
                (upper_polynomial (term_bounds I c RightSide t j)).
Proof using.
  unfold raises_no_result. rewrite forallb_forall. intros H Hj HF.
  specialize (H j (proj2 (in_seq _ 0 _) (conj (Nat.le_0_l j) Hj))). rewrite HF in H.
  destruct (cases_of_rule st I i j) as [cs |]; [| easy]. rewrite forallb_forall in H.
  eauto using at_least_sound.
Qed.

Theorem check_drop_ok k a u : check_drop st P I k a = Ok u ->
  exists cs, cases_of_adp st I k a = Ok cs /\ if_small (fun e =>
    forall c, In c cs -> forall point, admissible I point -> exists b p t,
      nth_error (branches (rule_at st (origin a))) b = Some (p, t) /\
      (In (origin a) (usable P) -> raises_no_result st I (origin a) t = true) /\
      e + sum (fun t => if branch t =? b then call_value c point t else 0) (calls a) <=
      eval point (left_bound I c a)).
Proof using.
  unfold check_drop. intros H. passed H as cs Hcs. required H as Hall.
  rewrite forallb_forall in Hall.
  exists cs. split; [assumption |]. apply if_small_all. intros c Hc%Hall%exceeds_one_sound.
  apply (if_small_impl _ _ Hc). intros e He point (q & (b & <- & Hb)%in_map_iff & Hle)%He.
  apply in_map_iff in Hb as ([b' [p t]] & <- & [Hb%in_enumerate Hqualifies]%filter_In).
  exists b', p, t. split; [assumption |]. split.
  - intros E%mem_in. now rewrite E in Hqualifies.
  - eapply Qle_trans; [| exact Hle]. unfold branch_bound. rewrite eval_add_all, sum_map.
    apply Qplus_le_r, sum_le. intros x _. cbn [fst]. destruct (branch x =? b'); apply Qle_refl.
Qed.
End Decrease.
