(** The value of every term, normal form or not, under one polynomial for each symbol and
    coordinate. *)
From Surely Require Import Prelude Base.Polynomials Interpretation.Growth.

Section Interpret.
Variables (P : nat -> nat -> polynomial) (of_variables : nat -> nat -> Q).

Fixpoint interpret (t : term) (j : nat) : Q :=
  match t with
  | Var x => of_variables x j
  | Fun f ts =>
      eval (fun y => match y with
                     | Coordinate i k => nth i (map (fun u => interpret u k) ts) 0
                     | Atom _ => 0
                     end) (P f j)
  end.

Lemma interpret_fun f ts j : interpret (Fun f ts) j == eval (argument_point interpret ts) (P f j).
Proof using.
  apply eval_ext. intros [i k | k] _; [| reflexivity]. simpl. revert i.
  induction ts as [|t ts IH]; intros [|i]; simpl; easy.
Qed.

Lemma argument_point_nonneg (value : term -> nat -> Q) ts :
  (forall t j, In t ts -> 0 <= value t j) -> forall y, 0 <= argument_point value ts y.
Proof using.
  intros H [i j | k]; simpl; [destruct (nth_error ts i) eqn:E |];
    eauto using nth_error_In, Qle_refl.
Qed.

Hypothesis P_nonneg : forall f j, is_nonneg (P f j) = true.
Hypothesis variables_nonneg : forall x j, 0 <= of_variables x j.

Lemma interpret_nonneg t : forall j, 0 <= interpret t j.
Proof using P_nonneg variables_nonneg.
  induction t as [x | f ts IH] using term_induction; intros j; [apply variables_nonneg |].
  rewrite interpret_fun. auto using eval_nonneg, argument_point_nonneg.
Qed.

Lemma interpret_valued family (domain : term -> Prop) q :
  (forall f ts t, domain (Fun f ts) -> In t ts -> domain t) ->
  (forall x j, of_variables x j <= if j <? length family then q else 0) ->
  (forall f ts j, domain (Fun f ts) -> P f j = [] \/ In (P f j) (nth j family [])) ->
  valued_by family domain interpret.
Proof using P_nonneg variables_nonneg.
  intros Hdomain Hq HP. split; auto using interpret_nonneg.
  - exists q. intros x j Hj%Nat.ltb_lt. specialize (Hq x j). now rewrite Hj in Hq.
  - intros [x | f ts] j Ht Hj.
    + specialize (Hq x j). apply Nat.ltb_ge in Hj. now rewrite Hj in Hq.
    + rewrite interpret_fun. destruct (HP f ts j Ht) as [-> | H]; [apply Qle_refl |].
      now rewrite nth_overflow in H.
  - intros f ts j Ht _. destruct (HP f ts j Ht) as [E | H].
    + left. rewrite interpret_fun, E. apply Qle_refl.
    + right. exists (P f j). rewrite interpret_fun. auto using Qle_refl.
Qed.
End Interpret.

(** Coordinate [j] of the family is [row j], for each [j] below [d]. *)
Definition family_of (d : nat) (row : nat -> list polynomial) := map row (seq 0 d).

Lemma family_length d row : length (family_of d row) = d.
Proof. unfold family_of. now rewrite map_length, seq_length. Qed.

Lemma family_row d row j : (j < d)%nat -> nth j (family_of d row) [] = row j.
Proof.
  intros H. rewrite (nth_indep _ [] (row O)) by now rewrite family_length.
  unfold family_of. now rewrite map_nth, seq_nth.
Qed.
