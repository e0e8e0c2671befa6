(** A normal form is its own outcome, and its value is within the result of its root. *)
From Surely Require Import Prelude Base.Polynomials Semantics.TermsOver Interpretation.Meaning.
From Surely Require Import Interpretation.Shapes Interpretation.Bounds Interpretation.Validity.
From Surely Require Import Interpretation.ValidityFacts Interpretation.Values.
From Surely Require Import Interpretation.ReadFacts Interpretation.ShapeFacts.
From Surely Require Import Interpretation.CaseFacts Interpretation.Enclosures.

Lemma distinct_variables_match ls : forallb is_variable ls = true ->
  NoDup (flat_map variables ls) ->
  forall vs, length ls = length vs -> exists s, vs = map (subst s) ls.
Proof.
  induction ls as [|[x |] ls IH]; intros Hls Hdistinct [|v vs] Hlength; try easy;
    [now exists Var |].
  apply NoDup_cons_iff in Hdistinct as [Hx Hdistinct]. injection Hlength as Hlength.
  destruct (IH Hls Hdistinct vs Hlength) as [s ->]. exists (fun y => if y =? x then v else s y).
  simpl. rewrite Nat.eqb_refl. f_equal. apply map_ext_in. intros t Ht. apply subst_agree.
  intros y Hy. destruct (Nat.eqb_spec y x) as [-> |]; [| reflexivity].
  contradict Hx. apply in_flat_map. eauto.
Qed.

Section Stuck.
Variables (st : state) (P : subproblem) (I : interpretation).
Hypothesis Hwf : wf_system st.
Hypothesis Hvalid : valid_interpretation st P I.

Lemma never_stuck_redex f vs :
  is_never_stuck st f = true -> has_arity I f vs = true -> redex st (Fun f vs).
Proof using Hwf Hvalid.
  intros [_ (r & Hr & [E%has_root_eq H]%andb_true_iff)%existsb_exists]%andb_true_iff Harity.
  apply andb_true_iff in H as [Hls Hdistinct%distinct_nodup]. destruct (Hwf r Hr) as [Hlhs _].
  rewrite E in Hdistinct, Hlhs. apply wf_fun in Hlhs as [Hlength _]. unfold has_arity in Harity.
  rewrite (signature_is st I (valid_wf _ _ _ Hvalid)), Hlength in Harity.
  apply Nat.eqb_eq in Harity.
  destruct (distinct_variables_match _ Hls Hdistinct vs Harity) as [s ->].
  exists r, s. split; [assumption |]. rewrite E at 2. reflexivity.
Qed.

Lemma covers_data_sound f vs j p : covers_data I (meaning_of I f) j = true ->
  result_at (meaning_of I f) j = Some p ->
  at_arguments I (data_at (meaning_of I f) j) (Fun f vs) <= at_arguments I p (Fun f vs).
Proof using Hvalid.
  pose proof (valid_wf _ _ _ Hvalid) as HI. unfold covers_data. intros H Hp. rewrite Hp in H.
  apply (result_formula_nonneg st I HI) in Hp.
  apply orb_true_iff in H as [[Hzero | Hsame]%orb_true_iff | H].
  - destruct (data_at _ j); [now apply (at_arguments_nonneg st) | easy].
  - unfold at_arguments, formula_value. rewrite (polynomial_eqb_eval _ _ _ Hsame). apply Qle_refl.
  - destruct (sure_upper _) as [U |] eqn:HU; [apply sure_upper_iff in HU | easy].
    apply (without_atoms_encloses st I HI f _ vs) in HU; [| now apply (data_formula_nonneg st)].
    destruct (without_atoms_encloses st I HI f p vs Hp) as [Hlower _].
    enough (Hpoint : admissible I (with_atoms (values_of I vs) []))
      by (apply (at_least_sound _ _ _ H) in Hpoint; lra).
    split; [apply (with_atoms_nonneg _ []), (values_of_nonneg st I HI) |].
    intros i. simpl. rewrite values_of_nth. apply Hvalid.
Qed.

Theorem normal_within_result f vs j p : has_arity I f vs = true -> is_normal st (Fun f vs) = true ->
  result_at (meaning_of I f) j = Some p -> val I (Fun f vs) j <= at_arguments I p (Fun f vs).
Proof using Hwf Hvalid.
  intros Harity Hnormal%is_normal_iff Hp. rewrite val_fun by assumption.
  destruct (mem f (callable st)) eqn:Hf.
  - destruct (valid_stuck _ _ _ Hvalid f j Hf); [| now apply covers_data_sound].
    destruct (Hnormal _ (subterms_self _)). now apply never_stuck_redex.
  - rewrite (constructors_plain st I (valid_wf _ _ _ Hvalid) f Hf) in Hp.
    apply constructor_result in Hp as ->. apply Qle_refl.
Qed.
End Stuck.
